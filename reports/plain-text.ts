const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu

const escaped = (char: string): string => `\\u${(char.codePointAt(0) ?? 0).toString(16).padStart(4, '0')}`

/** Control characters become visible, so that text from an RP cannot steer a terminal or break an XML file. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (char) => (char === '\n' ? char : char === '\t' ? ' ' : escaped(char)))

export const oneLine = (text: string): string => printable(text.replace(/\s+/g, ' ').trim())

export const shortened = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).replace(/\p{Cs}$/u, '')}…` : text

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

export const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`

export const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim()
