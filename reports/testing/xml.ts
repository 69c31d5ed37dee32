import { SaxesParser } from 'saxes'

export interface XmlElement {
  name: string
  attributes: Record<string, string>
  children: XmlElement[]
  text: string
}

/** Throws unless the text is well-formed XML. */
export function parseXml(xml: string): XmlElement {
  const document: XmlElement = { name: '', attributes: {}, children: [], text: '' }
  const open = [document]
  const current = (): XmlElement => open.at(-1) ?? document
  const parser = new SaxesParser()
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, attributes: { ...attributes }, children: [], text: '' }
    current().children.push(element)
    open.push(element)
  })
  parser.on('text', (text) => {
    current().text += text
  })
  parser.on('closetag', () => open.pop())
  parser.write(xml).close()
  return document
}

export const descendants = ({ children }: XmlElement): XmlElement[] =>
  children.flatMap((child) => [child, ...descendants(child)])

export const named = (root: XmlElement, name: string): XmlElement[] =>
  descendants(root).filter((element) => element.name === name)
