import { membersOf } from '../../base/members.ts'
import { readBody } from '../http/request-body.ts'
import { type Endpoint, shown } from './call.ts'
import { checkAccess } from './token.ts'

const EVENTS: unknown[] = ['credential_accepted', 'credential_failure', 'credential_deleted']

export const notification: Endpoint = async (call) => {
  const { ctx, issuance } = call
  await checkAccess(call)
  const expect = (holds: unknown, problem: string): void =>
    issuance.expect('notification', holds, `In the notification, ${problem}.`)
  expect(ctx.is('json'), `the type is ${shown(ctx.request.type)}`)
  const { notification_id: id, event } = membersOf(JSON.parse(await readBody(ctx.req)))
  expect(id === issuance.secrets.notificationId, `notification_id is ${shown(id)}, and not that of the response`)
  expect(EVENTS.includes(event), `event is ${shown(event)}`)
  ctx.status = 204
}
