import { closest } from 'fastest-levenshtein'

const normalised = (word: string): string => word.toLowerCase().replace(/[_-]/g, '')

/** The known word that is most like this one. */
function nearest(word: string, known: string[]): string | undefined {
  if (known.length === 0) return undefined
  const forms = known.map(normalised)
  return known[forms.indexOf(closest(normalised(word.slice(0, 200)), forms))]
}

export function didYouMean(word: string, known: string[]): string {
  const found = nearest(word, known)
  return found ? ` Did you mean "${found}"?` : ''
}
