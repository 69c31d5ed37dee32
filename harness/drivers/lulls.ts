/** The pages that have nothing to do but let time pass. That takes no CPU, so other logins can run meanwhile. */
export class Lulls {
  count = 0
  onBegin?: () => void

  async during<T>(wait: Promise<T>): Promise<T> {
    this.count++
    this.onBegin?.()
    try {
      return await wait
    } finally {
      this.count--
    }
  }
}
