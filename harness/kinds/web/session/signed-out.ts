import { type PageView, placeOf } from '../../../drivers/driver.ts'

/** `plain`: nothing on it says so. It only lacks what a signed-in page has, as a half-drawn page does too. */
export type Likeness = 'telling' | 'plain'

interface Look {
  status: number
  place: string
  /** The phrases of both sightings, and those of either. */
  steady: string[]
  seen: Set<string>
}

const MOST = 3 / 4
/** The server's own word that there is no user, whatever message comes with it. */
const REFUSING_STATUSES = [400, 401]

/** The words of a page, and each pair of neighbours. Those with a digit are times and IDs. */
function phrasesOf({ text }: PageView): Set<string> {
  const lines = text.split('\n').map((line) => line.split(/[^\p{L}\p{N}]+/u).filter((word) => /^\p{L}+$/u.test(word)))
  return new Set(lines.flatMap((words) => [...words, ...words.slice(1).map((word, at) => `${words[at]} ${word}`)]))
}

const shareOf = (phrases: string[], on: Set<string>): number =>
  phrases.filter((phrase) => on.has(phrase)).length / phrases.length

export const shapeOf = ({ url, status }: Pick<PageView, 'url' | 'status'>): string => `${status} ${placeOf(url)}`

/** Whether two sightings are of one page, but for what changes from visit to visit. */
export function isSamePage(a: PageView, b: PageView): boolean {
  const [first, second] = [phrasesOf(a), phrasesOf(b)]
  const [fewer, more] = first.size < second.size ? [first, second] : [second, first]
  return a.status === b.status && (more.size === 0 || shareOf([...fewer], more) >= 1 / 2)
}

/** The pages that an RP was seen to show to someone who cannot have a session. */
export class SignedOutPages {
  readonly #looks: Look[] = []
  readonly #signedInPhrases: Set<string>
  readonly #signedInShapes: Set<string>
  /** What both signed-in pages have, and a browser that never logged in does not get. */
  readonly #signedInOnly: string[]

  /** `onTheWay` are the pages that valid logins showed before the user. They are no sign of being signed out either. */
  constructor(fresh: [PageView, PageView], signedIn: [PageView, PageView], onTheWay: PageView[]) {
    const ofUsers = [...signedIn, ...onTheWay]
    this.#signedInPhrases = new Set(ofUsers.flatMap((view) => [...phrasesOf(view)]))
    this.#signedInShapes = new Set(ofUsers.map(shapeOf))
    const [second, ofFresh] = [phrasesOf(signedIn[1]), phrasesOf(fresh[0])]
    this.#signedInOnly = [...phrasesOf(signedIn[0])].filter((phrase) => second.has(phrase) && !ofFresh.has(phrase))
    this.#learn(...fresh)
  }

  /** Each two of them give a look, so that what two errors have in common stands for a third. */
  learnErrors(views: PageView[]): void {
    const errors = views.filter((view) => !(shareOf(this.#signedInOnly, phrasesOf(view)) >= MOST))
    for (const [index, view] of errors.entries())
      for (const other of errors.slice(index + 1))
        if (shapeOf(view) === shapeOf(other) && this.#tells(view)) this.#learn(view, other)
  }

  hasSignedInShape(view: PageView): boolean {
    return this.#signedInShapes.has(shapeOf(view))
  }

  likenessOf(view: PageView): Likeness | undefined {
    const phrases = phrasesOf(view)
    const looks = this.#looks.filter(({ status }) => status === view.status)
    if (looks.some(({ steady }) => shareOf(this.#telling(steady), phrases) >= MOST)) return 'telling'
    const here = looks.filter(({ place }) => place === placeOf(view.url))
    const isSame = here.some(
      ({ steady, seen }) => steady.every((it) => phrases.has(it)) && [...phrases].every((it) => seen.has(it)),
    )
    if (this.hasSignedInShape(view)) return isSame ? 'plain' : undefined
    return isSame || (here.length > 0 && REFUSING_STATUSES.includes(view.status)) ? 'telling' : undefined
  }

  #tells(view: PageView): boolean {
    return !this.hasSignedInShape(view) || this.#telling([...phrasesOf(view)]).length > 0
  }

  #telling(phrases: string[]): string[] {
    return phrases.filter((phrase) => !this.#signedInPhrases.has(phrase))
  }

  #learn(a: PageView, b: PageView): void {
    const [first, second] = [phrasesOf(a), phrasesOf(b)]
    const steady = [...first].filter((phrase) => second.has(phrase))
    this.#looks.push({ status: a.status, place: placeOf(a.url), steady, seen: new Set([...first, ...second]) })
  }
}
