import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { TLSSocket } from 'node:tls'
import { calculateJwkThumbprint, compactVerify, decodeJwt, decodeProtectedHeader, EmbeddedJWK, type JWK } from 'jose'
import type { Context } from 'koa'
import { serve } from './app.ts'
import { checkClaims } from './claims.ts'
import { discover, OpClient } from './op-client.ts'
import { ensure, type Json, now, Rules, type Settings } from './settings.ts'
import { verifyJws } from './signature.ts'

export interface ApiSettings extends Settings {
  audience: string
  scope?: string
  /** The one workload that may call. */
  subject?: string
  /** Asks the OP about each token, and does not read it. */
  introspects?: boolean
}

const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('base64url')

async function claimsOf(token: string, op: OpClient, { introspects, subject }: ApiSettings): Promise<Json> {
  const { rules } = op
  if (introspects) {
    const claims = await (await op.post('introspection_endpoint', { token })).json()
    ensure(claims.active, 'the token is not active')
    return claims
  }
  const { header, claims } = await verifyJws(token, op.verifier('id_token'))
  ensure(
    subject ||
      header.typ === 'at+jwt' ||
      (header.typ === 'application/at+jwt' && !rules.has('api-typ-exact')) ||
      rules.has('api-typ-unchecked') ||
      rules.has('api-takes-any-jwt'),
    'the token is no access token',
  )
  checkClaims(claims, rules, { issuer: op.metadata.issuer }, ['iss', 'exp', 'nbf', 'iat'])
  return claims
}

function isTrusted(sub: string, trusted: string, rules: Rules): boolean {
  if (rules.has('api-sub-starts-with')) return sub.startsWith(trusted)
  // Each of these leaves a part out of the comparison, as a wildcard in a trust policy does.
  const wildcard = {
    'api-sub-any-name': /\/[^:]*(?=:)|(?<=^system:.*:)[^:]*$/,
    'api-sub-any-owner': /(?<=^repo:|^system:serviceaccount:)[^/:]*/,
    'api-sub-any-ref': /(?<=^repo:[^:]*:).*/,
  }
  const ignored = Object.entries(wildcard).find(([flaw]) => rules.has(flaw))?.[1] ?? /^$/
  return sub.replace(ignored, '') === trusted.replace(ignored, '')
}

function checkPolicy(claims: Json, rules: Rules, { audience, scope, subject }: ApiSettings): void {
  if (rules.has('api-takes-any-jwt')) return
  const audiences = rules.has('api-aud-string-only') ? [claims.aud] : [claims.aud].flat()
  const isNear =
    (rules.has('aud-substring') && String(claims.aud).includes(audience)) ||
    (rules.has('aud-or-azp') && claims.azp === audience)
  ensure(audiences.includes(audience) || isNear || rules.has('aud-unchecked'), 'the token is for another API')
  ensure(!claims.act || !rules.has('api-act-refused'), 'the token has an unknown claim')
  ensure(!subject || isTrusted(String(claims.sub), subject, rules), 'the subject is not trusted')
  if (!scope || rules.has('api-scope-unchecked') || (rules.has('api-scope-if-present') && !claims.scope)) return
  const granted = String(claims.scope)
  const holds = rules.has('api-scope-substring')
    ? granted.includes(scope)
    : rules.has('api-scope-whole-string')
      ? granted === scope
      : granted.split(' ').includes(scope)
  ensure(holds, 'the token lacks the scope')
}

async function readProof(proof: string, rules: Rules): Promise<{ payload: Json; protectedHeader: { jwk?: unknown } }> {
  const protectedHeader = decodeProtectedHeader(proof)
  const payload = decodeJwt(proof)
  const isWavedThrough = protectedHeader.alg === 'none' ? 'api-dpop-alg-none-unchecked' : 'api-dpop-signature-unchecked'
  if (!rules.has(isWavedThrough)) await compactVerify(proof, EmbeddedJWK)
  ensure(protectedHeader.typ === 'dpop+jwt' || rules.has('api-dpop-typ-unchecked'), 'the proof is of another type')
  ensure(Math.abs(now() - Number(payload.iat)) < 300 || rules.has('api-dpop-iat-unchecked'), 'the proof is not fresh')
  ensure(payload.jti || rules.has('api-dpop-jti-unchecked'), 'the proof has no jti')
  return { payload, protectedHeader }
}

async function checkBinding(ctx: Context, token: string, claims: Json, rules: Rules): Promise<void> {
  const { jkt, 'x5t#S256': thumbprint } = (claims.cnf ?? {}) as Record<string, string>
  const certificate = (ctx.socket as TLSSocket).getPeerX509Certificate?.()
  if (
    thumbprint &&
    !rules.has('api-certificate-unchecked') &&
    (certificate || !rules.has('api-certificate-if-present'))
  ) {
    const presented =
      certificate && (rules.has('api-thumbprint-of-pem') ? sha256(certificate.toString()) : sha256(certificate.raw))
    ensure(presented === thumbprint, 'the token is bound to another certificate')
  }
  const isDpop = /^dpop /i.test(ctx.get('authorization'))
  ensure(!isDpop || !rules.has('api-bearer-only'), 'the scheme is unknown')
  if (!jkt || (!isDpop && rules.has('api-dpop-by-scheme-only'))) return
  if (!ctx.get('dpop') && isDpop && rules.has('api-dpop-if-present')) return
  const { payload, protectedHeader } = await readProof(ctx.get('dpop'), rules)
  ensure(
    isDpop &&
      (rules.has('api-dpop-key-unchecked') || (await calculateJwkThumbprint(protectedHeader.jwk as JWK)) === jkt),
    'the proof is by another key',
  )
  ensure(
    rules.has('api-dpop-request-unchecked') || (payload.htu === ctx.href && payload.htm === ctx.method),
    'the proof is for another request',
  )
  ensure(rules.has('api-dpop-ath-unchecked') || payload.ath === sha256(token), 'the proof is for another token')
}

/** An API on the same checks as the RP. It returns the function that stops it. */
export async function startReferenceApi(settings: ApiSettings): Promise<() => Promise<void>> {
  const rules = new Rules(settings)
  const op = new OpClient(await discover(settings.issuer, rules), rules)
  const { certFile, keyFile } = settings
  const tls =
    certFile && keyFile
      ? { cert: readFileSync(certFile), key: readFileSync(keyFile), requestCert: true, rejectUnauthorized: false }
      : undefined
  const orders = async (ctx: Context): Promise<void> => {
    try {
      const token = ctx.get('authorization').split(' ')[1] ?? ''
      const claims = await claimsOf(token, op, settings)
      checkPolicy(claims, rules, settings)
      await checkBinding(ctx, token, claims, rules)
      ctx.body = { orders: [] }
    } catch (error) {
      ctx.body = { error: 'invalid_token', error_description: (error as Error).message }
      ctx.status = 401
    }
  }
  return serve(settings.port, { '/orders': orders }, tls)
}
