/** For a list that a schema or an earlier check has shown not to be empty. */
export function firstOf<Item>(items: readonly Item[]): Item {
  const [first] = items
  if (first === undefined) throw new Error('The list is empty.')
  return first
}
