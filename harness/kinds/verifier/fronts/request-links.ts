import { parse } from 'node-html-parser'
import { membersOf } from '../../../../base/members.ts'
import type { Claims } from '../../../../mock-op/messages/messages.ts'
import { jsonMembers } from '../../../site/app-client.ts'

const MAX_DEPTH = 4
const URL_WITH_QUERY = /\b[a-z][\w+.-]{0,40}:[^\s"'<>?]{0,500}\?[^\s"'<>]+/gi

const isRequest = (params: Claims): boolean =>
  'client_id' in params && ['request_uri', 'request', 'response_type'].some((name) => name in params)

/** The parameters of a URL for a wallet. Absent for any other text. */
export function requestIn(url: string): Claims | undefined {
  const params = Object.fromEntries(new URLSearchParams(/^[^?#]*\?([^#]*)/.exec(url.trim())?.[1]))
  // A login at an OP is none of the wallet's business.
  return isRequest(params) && params.response_type !== 'code' ? params : undefined
}

export const firstRequestIn = (urls: string[]): Claims | undefined => urls.map(requestIn).find(Boolean)

/** A URL, or the parameters themselves, anywhere in the value. */
export function requestInJson(value: unknown, depth = 0): Claims | undefined {
  if (typeof value === 'string') return requestIn(value)
  const members = membersOf(value)
  if (isRequest(members)) return members
  if (depth === MAX_DEPTH) return undefined
  return Object.values(members)
    .map((member) => requestInJson(member, depth + 1))
    .find(Boolean)
}

export const requestInText = (text: string): Claims | undefined =>
  requestInJson(jsonMembers(text)) ?? firstRequestIn(text.match(URL_WITH_QUERY) ?? [])

export const requestInLinks = (html: string): Claims | undefined =>
  firstRequestIn(
    parse(html)
      .querySelectorAll('a[href]')
      .flatMap((link) => link.getAttribute('href') ?? []),
  )
