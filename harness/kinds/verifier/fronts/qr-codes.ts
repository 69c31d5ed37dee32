import jsQR from 'jsqr'
import type { Page } from 'playwright'
import { PNG } from 'pngjs'
import { devtoolsOf, runIn } from '../../../drivers/devtools.ts'

interface Area {
  x: number
  y: number
  width: number
  height: number
}

/** A dense code needs more pixels than the page gives it. */
const SCALES = [1, 2, 3, 4]
const MAX_SIDE = 1400
const MAX_PIXELS = 9_000_000

function textOf(base64: string): string | undefined {
  const bytes = Buffer.from(base64, 'base64')
  try {
    // The size is in the header, and a small file can claim a huge one.
    if (bytes.readUInt32BE(16) * bytes.readUInt32BE(20) > MAX_PIXELS) return undefined
    const { data, width, height } = PNG.sync.read(bytes)
    return jsQR.default(new Uint8ClampedArray(data), width, height)?.data
  } catch {
    return undefined
  }
}

interface Picture extends Area {
  /** Its own pixels as a PNG in base64, where it has any that the page may read. */
  png?: string
}

/** It runs in the page. */
function squarePictures(): Picture[] {
  const margin = 16
  // The page may have scaled the picture, which blurs a code. A screenshot also costs far more.
  const pngOf = (element: Element): string | undefined => {
    if (!(element instanceof HTMLImageElement || element instanceof HTMLCanvasElement)) return undefined
    const [width, height] =
      'naturalWidth' in element ? [element.naturalWidth, element.naturalHeight] : [element.width, element.height]
    if (width > 1000 || height > 1000) return undefined
    const canvas = Object.assign(document.createElement('canvas'), {
      width: width + 2 * margin,
      height: height + 2 * margin,
    })
    const context = canvas.getContext('2d')
    try {
      Object.assign(context ?? {}, { fillStyle: 'white' })
      context?.fillRect(0, 0, canvas.width, canvas.height)
      context?.drawImage(element, margin, margin, width, height)
      return canvas.toDataURL().split(',')[1]
    } catch {
      return undefined
    }
  }
  return [...document.querySelectorAll('img, canvas, svg, table')]
    .map((element) => ({ element, box: element.getBoundingClientRect() }))
    .filter(({ box: { width, height } }) => width >= 50 && width <= 1000 && Math.abs(width - height) < width / 5)
    .sort((a, b) => b.box.width - a.box.width)
    .slice(0, 4)
    .map(({ element, box: { x, y, width, height } }) => ({
      x: Math.max(0, x + scrollX - margin),
      y: Math.max(0, y + scrollY - margin),
      width: width + 2 * margin,
      height: height + 2 * margin,
      png: pngOf(element),
    }))
}

/** The texts of the codes that the page shows, however it draws them. The cheapest readings come first. */
export async function* codesOn(page: Page): AsyncGenerator<string> {
  const pictures = await runIn(page, squarePictures)
  for (const { png } of pictures) yield (png && textOf(png)) ?? ''
  const cdp = await devtoolsOf(page)
  for (const scale of SCALES) {
    for (const { x, y, width, height } of pictures.filter((it) => scale === 1 || it.width * scale <= MAX_SIDE)) {
      const clip = { x, y, width, height, scale }
      const { data } = await cdp.send('Page.captureScreenshot', {
        clip,
        captureBeyondViewport: true,
        optimizeForSpeed: true,
      })
      yield textOf(data) ?? ''
    }
  }
}

/** Without a browser, only a PNG that is part of the markup can be read. */
export const codesIn = (html: string): string[] =>
  [...html.matchAll(/data:image\/png;base64,([\w+/=]+)/g)].slice(0, 4).flatMap(([, png = '']) => textOf(png) ?? [])
