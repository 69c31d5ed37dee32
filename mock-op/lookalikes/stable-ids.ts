import { createHash } from 'node:crypto'

const hexOf = (name: string): string => createHash('sha256').update(name).digest('hex')

/** The same for the same name, as an app that stores it needs. */
export const stableUuid = (name: string): string =>
  hexOf(name).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')
