import type { Frame, Page } from 'playwright'

export const popupsOf = (page: Page): Page[] =>
  page
    .context()
    .pages()
    .filter((other) => other !== page)

/** The page, and then the frames in it that are not the OP's. */
export function appFramesOf(page: Page, issuer: string): Frame[] {
  const op = `${new URL(issuer).origin}/`
  const isApps = (frame: Frame): boolean =>
    /^https?:/.test(frame.url())
      ? !frame.url().startsWith(op)
      : frame.url() === 'about:srcdoc' && !frame.parentFrame()?.url().startsWith(op)
  return [page.mainFrame(), ...page.frames().filter((frame) => frame.parentFrame() && isApps(frame))]
}
