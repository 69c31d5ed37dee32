import {
  InjectionSymbols,
  RecordDuplicateError,
  RecordNotFoundError,
  StorageUpdateService,
  UpdateAssistant,
} from '@credo-ts/core'

function matches(tags, { $or, ...wanted }) {
  const equal = Object.entries(wanted).every(([name, value]) => value === undefined || tags[name] === value)
  return equal && ($or?.some((query) => matches(tags, query)) ?? true)
}

/** Credo's StorageService in memory, as far as a verifier uses it. Records are copied, as a database would. */
class MemoryStorage {
  #records = new Map()

  async save(_context, record) {
    const { type, id } = record
    if (this.#records.has(`${type} ${id}`)) throw new RecordDuplicateError(`${id} exists`, { recordType: type })
    this.#records.set(`${type} ${id}`, record.clone())
  }

  async update(_context, record) {
    this.#records.set(`${record.type} ${record.id}`, record.clone())
  }

  async getById(_context, { type }, id) {
    const record = this.#records.get(`${type} ${id}`)
    if (!record) throw new RecordNotFoundError(`${id} does not exist`, { recordType: type })
    return record.clone()
  }

  async findByQuery(_context, { type }, query) {
    return [...this.#records.values()]
      .filter((record) => record.type === type && matches(record.getTags(), query))
      .map((record) => record.clone())
  }
}

export const memoryStorageModule = {
  register: (dependencies) => dependencies.registerInstance(InjectionSymbols.StorageService, new MemoryStorage()),
  // Without a version, Credo takes the store for an old one that must be migrated.
  onInitializeContext: (context) =>
    context.resolve(StorageUpdateService).setCurrentStorageVersion(context, UpdateAssistant.frameworkStorageVersion),
}
