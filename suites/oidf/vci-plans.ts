const OF_ANY_ISSUANCE = ['vci/offer/issuer-state', 'vci/metadata/issuer-with-path', 'vci/request/proof']

export const VCI_PLANS = {
  vci: { profile: undefined, needs: [], conditions: [], cases: [...OF_ANY_ISSUANCE, 'vci/offer/tx-code'] },
  'vci-haip': {
    profile: 'haip' as const,
    needs: [],
    conditions: [],
    cases: [
      ...OF_ANY_ISSUANCE,
      'vci/authorization/pushed',
      'vci/authorization/pkce',
      'vci/authorization/scope',
      'vci/attestation/valid',
      'vci/dpop/proof',
    ],
  },
}
