const pid = {
  id: 'pid',
  format: 'dc+sd-jwt',
  meta: { vct_values: ['urn:eudi:pid:1'] },
  claims: [{ path: ['given_name'] }, { path: ['family_name'] }],
}

const mdl = {
  id: 'mdl',
  format: 'mso_mdoc',
  meta: { doctype_value: 'org.iso.18013.5.1.mDL' },
  claims: ['given_name', 'family_name'].map((name) => ({ path: ['org.iso.18013.5.1', name], intent_to_retain: false })),
}

const age = {
  ...pid,
  claims: [
    { id: 'name', path: ['family_name'] },
    { id: 'adult', path: ['age_equal_or_over', '18'] },
    { id: 'born', path: ['birthdate'] },
  ],
  claim_sets: [
    ['name', 'adult'],
    ['name', 'born'],
  ],
}

/** Without a `clientIdPrefix`, the request is unsigned. */
export const variants = {
  'sd-jwt': { responseMode: 'direct_post', credentials: [pid] },
  mdl: { responseMode: 'direct_post.jwt', clientIdPrefix: 'x509_hash', credentials: [mdl] },
  both: { responseMode: 'direct_post.jwt', clientIdPrefix: 'x509_san_dns', credentials: [age, mdl] },
}
