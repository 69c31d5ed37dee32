/** Filters, focus for links, and copy buttons. No data is ever put into it, and the page reads without it. */
export const SCRIPT = `
const all = (selector, root = document) => [...root.querySelectorAll(selector)]
const form = document.getElementById('filters')
const cases = all('.case').map((element) => {
  const summaries = [element.closest('.rule'), element].map((fold) => fold.firstElementChild.textContent)
  const names = [element.closest('.target').dataset.name, element.dataset.id]
  return { element, text: [...names, ...summaries, element.querySelector('.reason').textContent].join(' ').toLowerCase() }
})
const openedByFilter = new Set()

function filter() {
  const chosen = new FormData(form)
  const words = chosen.get('words').toLowerCase().split(' ').filter(Boolean)
  const allows = (name, { dataset }) => !chosen.has(name) || chosen.getAll(name).includes(dataset[name])
  const isActive = words.length > 0 || chosen.has('verdict') || chosen.has('level')
  for (const { element, text } of cases) {
    const matches = allows('verdict', element) && allows('level', element) && words.every((word) => text.includes(word))
    element.classList.toggle('out', !matches)
  }
  for (const group of all('.rule, .suite, .target'))
    group.classList.toggle('out', isActive && !group.querySelector('.case:not(.out)'))
  for (const rule of openedByFilter) rule.open = false
  openedByFilter.clear()
  // Where only some cases match, show which.
  for (const rule of all('.rule:not(.out, [open])')) {
    if (!rule.querySelector('.case.out')) continue
    rule.open = true
    openedByFilter.add(rule)
  }
  form.querySelector('[role=status]').textContent = all('.case:not(.out)').length + ' of ' + cases.length + ' cases'
}

function reveal() {
  const place = document.getElementById(location.hash.slice(1))
  if (!place) return
  if (place.closest('.out')) {
    form.reset()
    filter()
  }
  const fold = place.closest('details')
  for (let outer = fold; outer; outer = outer.parentElement.closest('details')) {
    outer.open = true
    openedByFilter.delete(outer)
  }
  const shown = fold ?? place
  shown.scrollIntoView()
  fold?.firstElementChild.focus({ preventScroll: true })
}

function addCopyButton(command) {
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: 'Copy' })
  button.addEventListener('click', async () => {
    getSelection().selectAllChildren(command.firstElementChild)
    try {
      await navigator.clipboard.writeText(command.firstElementChild.textContent)
      button.textContent = 'Copied'
    } catch {
      button.textContent = 'Selected'
    }
  })
  button.addEventListener('blur', () => { button.textContent = 'Copy' })
  command.append(button)
}

form.hidden = false
form.addEventListener('input', filter)
form.addEventListener('submit', (event) => event.preventDefault())
// The fields are cleared only after this event.
form.addEventListener('reset', () => setTimeout(filter))
addEventListener('hashchange', reveal)
// A link to the current anchor fires no hashchange.
addEventListener('click', ({ target }) => {
  if (location.hash && target.closest?.('a')?.getAttribute('href') === location.hash) setTimeout(reveal)
})
addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target === form.elements.words) return
  event.preventDefault()
  form.elements.words.focus()
})
// For browsers in which the print style cannot open a fold.
addEventListener('beforeprint', () => {
  const closed = all('.noteworthy:not([open])')
  for (const fold of closed) fold.open = true
  addEventListener('afterprint', () => { for (const fold of closed) fold.open = false }, { once: true })
})
all('.command').forEach(addCopyButton)
filter()
// Any sooner, and the browser's own jump to the anchor would take the focus away again.
addEventListener('load', reveal)
`
