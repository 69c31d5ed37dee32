import type { Fault } from '../../../../mock-op/messages/messages.ts'
import { claim, idToken, OTHER_CLIENT, OTHER_ISSUER } from '../../../../suites/kit/defects/edits.ts'
import { forgedSignature } from '../../../../suites/kit/defects/forgeries.ts'
import type { PageView } from '../../../drivers/driver.ts'
import type { Form } from '../later-steps.ts'
import type { WebSite } from '../site.ts'
import { withVisitor } from '../visitor.ts'
import { isOutOfOrder, type SessionCheck, showsAny, tracesOf } from './session-check.ts'

/** These give the RP no user at all. */
const WITHOUT_USER: Record<string, Fault> = {
  denied: {
    authorizationResponse: ({ params: { state, iss }, ...response }) => ({
      ...response,
      params: { error: 'access_denied', state, iss },
    }),
  },
  'no-tokens': { tokenResponse: () => ({ status: 400, body: { error: 'invalid_grant' } }) },
}

/** The last leaves an ordinary session, if it leaves one. */
export const FAILURES: Record<string, Fault> = {
  ...WITHOUT_USER,
  'bad-token': idToken(
    claim('iss', OTHER_ISSUER),
    claim('aud', OTHER_CLIENT),
    claim('exp', 1),
    claim('nonce', 'another-nonce'),
    forgedSignature,
  ),
}

/** Where logins that fail end. Each runs twice, so that a page that came by chance is not taken for one of these. */
export async function errorPagesOf(site: WebSite, check: SessionCheck): Promise<PageView[]> {
  const views: PageView[] = []
  for (const round of [1, 2]) {
    for (const [name, fault] of Object.entries(FAILURES)) {
      await withVisitor(site, `calibration/${name}/${round}`, async (visitor) => {
        visitor.login.fault = fault
        visitor.check = check
        await visitor.signIn()
        const { signedIn, view } = await visitor.read(check)
        // A page that was asked for by its URL should not fail. That of a callback may.
        const isBroken = isOutOfOrder(view) || (view.status >= 500 && check.url !== undefined)
        if (!signedIn && !isBroken && !showsAny(view, tracesOf([visitor.login]))) views.push(view)
      }).catch(() => site.signal.throwIfAborted())
    }
  }
  return views
}

/** The pages of logins without a user that have an element of `login.then`. */
export async function formsOfFailures(site: WebSite, check: SessionCheck): Promise<Form[]> {
  const forms: Form[] = []
  for (const [name, fault] of Object.entries(WITHOUT_USER)) {
    await withVisitor(site, `calibration/form/${name}`, async (visitor) => {
      visitor.login.fault = fault
      visitor.check = check
      await visitor.signIn()
      if (visitor.form) forms.push(visitor.form)
    })
  }
  return forms
}
