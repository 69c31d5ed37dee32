const MAX_WORDS = 4

/** Words that say yes come before a heading that merely happens to differ. */
const SAYS_YES = /verified|success|accepted|approved|welcome|signed in|logged in|valid/i

/** The runs of words in a line, up to some words long. Digits are left out, since they may be a time. */
function phrasesIn(text: string): string[] {
  return text.split(/\n|\S*\d\S*/).flatMap((part) => {
    const words = [...part.matchAll(/\p{L}+[:!]?/gu)]
    return words.flatMap((first, index) =>
      words.slice(index, index + MAX_WORDS).map((last) => part.slice(first.index, last.index + last[0].length)),
    )
  })
}

/** A phrase that each of the texts has, and none of the others. A longer one is less likely to be part of a refusal. */
export function wordsOnlyIn(texts: string[], others: string[]): string | undefined {
  const [first = ''] = texts
  const phrases = phrasesIn(first.slice(0, 5000))
    .filter((phrase) => phrase.length > 2 && texts.every((text) => text.includes(phrase)))
    .filter((phrase) => !others.some((text) => text.includes(phrase)))
  const rank = (phrase: string): number => (SAYS_YES.test(phrase) ? 1000 : 0) + phrase.length
  return phrases.sort((a, b) => rank(b) - rank(a))[0]
}
