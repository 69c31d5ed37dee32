import type { HTMLElement } from 'node-html-parser'
import type { Step } from '../keys.ts'
import { byAttribute, labelOf, parsePage, selectorFor } from './controls.ts'

const GOES_ON =
  /sign.?up|regist|create|accept|agree|continue|allow|authori[sz]e|approve|save|submit|confirm|finish|complete|next/i
const BACKS_OUT = /cancel|decline|deny|reject|delete|remove|(log|sign).?out|\b(not|don.t)\b/i
const ONLY_ASKS_AGAIN = 'input[autocomplete="current-password"]'

/** By the field's name and type. The first that matches counts. */
const VALUES: [RegExp, string][] = [
  [/pass/i, 'Gauntlet-{sub}'],
  [/mail/i, '{email}'],
  [/user|login|handle|nick/i, '{preferred_username}'],
  [/first|given/i, '{given_name}'],
  [/last|family|surname/i, '{family_name}'],
  [/tel|phone/i, '+15555550100'],
  [/./, '{name}'],
]

function stepFor(field: HTMLElement): Step | [] {
  const [name, type = 'text'] = [field.getAttribute('name'), field.getAttribute('type')?.toLowerCase()]
  const selector = byAttribute('name', name) ?? byAttribute('id', field.getAttribute('id'))
  if (!selector || field.hasAttribute('disabled') || field.hasAttribute('readonly')) return []
  if (type === 'checkbox') return field.hasAttribute('checked') ? [] : { click: selector }
  if (!/^(text|email|password|tel)$/.test(type) || field.getAttribute('value')) return []
  return { fill: selector, value: VALUES.find(([words]) => words.test(`${name} ${type}`))?.[1] }
}

/** The steps that fill in and send the page's form for sign-up, terms or consent, if it has one. */
export function stepsToFill(html: string): Step[] | undefined {
  const page = parsePage(html)
  const button = page
    .querySelectorAll('button, input[type=submit]')
    .find(
      (it) =>
        GOES_ON.test(labelOf(it)) &&
        !BACKS_OUT.test(labelOf(it)) &&
        !it.closest('form')?.querySelector(ONLY_ASKS_AGAIN),
    )
  const click = button && selectorFor(button, page)
  if (!click) return undefined
  const fields = (button.closest('form') ?? page).querySelectorAll('input, textarea')
  return [...fields.flatMap(stepFor), { click }]
}
