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
export const SCALES = [1, 2, 4]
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

/** It runs in the page. */
function squarePictures(): Area[] {
  const margin = 12
  return [...document.querySelectorAll('img, canvas, svg, table')]
    .map((element) => element.getBoundingClientRect())
    .filter(({ width, height }) => width >= 50 && width <= 1000 && Math.abs(width - height) < width / 5)
    .slice(0, 4)
    .map(({ x, y, width, height }) => ({
      x: Math.max(0, x + scrollX - margin),
      y: Math.max(0, y + scrollY - margin),
      width: width + 2 * margin,
      height: height + 2 * margin,
    }))
}

/** The texts of the codes that the page shows, however it draws them. */
export async function codesOn(page: Page, scale: number): Promise<string[]> {
  const cdp = await devtoolsOf(page)
  const texts: string[] = []
  for (const area of await runIn(page, squarePictures)) {
    const { data } = await cdp.send('Page.captureScreenshot', {
      clip: { ...area, scale },
      captureBeyondViewport: true,
      optimizeForSpeed: true,
    })
    texts.push(textOf(data) ?? '')
  }
  return texts
}

/** Without a browser, only a PNG that is part of the markup can be read. */
export const codesIn = (html: string): string[] =>
  [...html.matchAll(/data:image\/png;base64,([\w+/=]+)/g)].slice(0, 4).flatMap(([, png = '']) => textOf(png) ?? [])
