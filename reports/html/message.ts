import { type FieldChange, fieldsOf, isChanged, type Message, titleOf } from '../changes.ts'
import { type Markup, markup } from '../markup.ts'

const TIME_CLAIM = /(^|\.)(exp|iat|nbf|auth_time)$/

function value(field: string, json: string | undefined): Markup {
  if (json === undefined) return markup`<i>absent</i>`
  if (!TIME_CLAIM.test(field) || !/^\d{1,11}$/.test(json)) return markup`${json}`
  const date = new Date(Number(json) * 1000).toISOString().slice(0, 19).replace('T', ' ')
  return markup`${json} <small>${date} UTC</small>`
}

function row(change: FieldChange): Markup {
  const { field, sent, valid } = change
  if (!isChanged(change)) return markup`<tr><th>${field}</th><td>${value(field, sent)}</td></tr>`
  return markup`<tr class="changed"><th>${field}</th><td><p><b>sent</b> <mark>${value(field, sent)}</mark></p><p><b>valid</b> <span>${value(field, valid)}</span></p></td></tr>`
}

/** The decoded message, with each changed field above its value in a valid one. */
export function messageView(message: Message): Markup {
  const fields = fieldsOf(message)
  const state = fields.some(isChanged) ? 'changes marked' : message.valid ? 'no field differs' : 'unchanged'
  return markup`<figure class="message"><figcaption>${titleOf(message)} <small>${message.channel} channel, ${state}</small></figcaption><table>${fields.map(row)}</table></figure>`
}
