// A Relying Party on go-oidfed/lib, with automatic registration. The SDK resolves the trust chain,
// signs the request and redeems the code. It leaves state, nonce, PKCE and the ID token to the app,
// which gives the token to coreos/go-oidc, as the SDK itself does after an explicit registration.
package main

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"os"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	oidfed "github.com/go-oidfed/lib"
	"github.com/go-oidfed/lib/jwx"
	"github.com/go-oidfed/lib/oidfedconst"
	"github.com/lestrrat-go/jwx/v4/jwa"
	"golang.org/x/oauth2"
)

const (
	address     = "127.0.0.1:3155"
	redirectURI = "http://" + address + "/callback"
	scope       = "openid profile email"
)

type pendingLogin struct {
	issuer, state, nonce, verifier string
}

type app struct {
	leaf   *oidfed.FederationLeaf
	logins sync.Map // by the login cookie
	names  sync.Map // by session ID
}

func issueCookie(w http.ResponseWriter, name string) string {
	value := rand.Text()
	http.SetCookie(w, &http.Cookie{Name: name, Value: value, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
	return value
}

func refuse(w http.ResponseWriter, err error) {
	log.Printf("login refused: %v", err)
	http.Error(w, "Login failed", http.StatusUnauthorized)
}

func (a *app) entityConfiguration(w http.ResponseWriter, _ *http.Request) {
	statement, err := a.leaf.EntityConfigurationJWT()
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", oidfedconst.ContentTypeEntityStatement)
	w.Write(statement)
}

func (a *app) login(w http.ResponseWriter, r *http.Request) {
	login := pendingLogin{r.FormValue("iss"), rand.Text(), rand.Text(), oauth2.GenerateVerifier()}
	target, err := a.leaf.GetAuthorizationURL(login.issuer, redirectURI, login.state, scope, url.Values{
		"nonce":                 {login.nonce},
		"code_challenge":        {oauth2.S256ChallengeFromVerifier(login.verifier)},
		"code_challenge_method": {"S256"},
	})
	if err != nil {
		refuse(w, err)
		return
	}
	a.logins.Store(issueCookie(w, "login"), login)
	http.Redirect(w, r, target, http.StatusFound)
}

func (a *app) takeLogin(r *http.Request) (pendingLogin, error) {
	if cookie, err := r.Cookie("login"); err == nil {
		if login, ok := a.logins.LoadAndDelete(cookie.Value); ok && login.(pendingLogin).state == r.FormValue("state") {
			return login.(pendingLogin), nil
		}
	}
	return pendingLogin{}, errors.New("the state is not this browser's")
}

func (a *app) verify(ctx context.Context, issuer, idToken string) (*oidc.IDToken, error) {
	op, err := a.leaf.ResolveOPMetadata(issuer)
	if err != nil {
		return nil, err
	}
	provider := oidc.ProviderConfig{IssuerURL: op.Issuer, JWKSURL: op.JWKSURI, Algorithms: op.IDTokenSigningAlgValuesSupported}
	return provider.NewProvider(ctx).Verifier(&oidc.Config{ClientID: a.leaf.EntityID()}).Verify(ctx, idToken)
}

func (a *app) authenticate(r *http.Request) (name string, err error) {
	login, err := a.takeLogin(r)
	if err != nil {
		return "", err
	}
	tokens, refusal, err := a.leaf.CodeExchange(login.issuer, r.FormValue("code"), redirectURI, url.Values{
		"code_verifier": {login.verifier},
	})
	if err != nil {
		return "", err
	}
	if refusal != nil {
		return "", fmt.Errorf("%s: %s", refusal.Error, refusal.ErrorDescription)
	}
	idToken, err := a.verify(r.Context(), login.issuer, tokens.IDToken)
	if err != nil {
		return "", err
	}
	if idToken.Nonce != login.nonce {
		return "", errors.New("the nonce is not this browser's")
	}
	var claims struct {
		Name string `json:"name"`
	}
	err = idToken.Claims(&claims)
	return claims.Name, err
}

func (a *app) callback(w http.ResponseWriter, r *http.Request) {
	name, err := a.authenticate(r)
	if err != nil {
		refuse(w, err)
		return
	}
	a.names.Store(issueCookie(w, "session"), name)
	http.Redirect(w, r, "/", http.StatusFound)
}

func (a *app) home(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	if session, err := r.Cookie("session"); err == nil {
		if name, ok := a.names.Load(session.Value); ok {
			fmt.Fprintf(w, "Signed in as %s", name)
			return
		}
	}
	fmt.Fprint(w, "Not signed in")
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func newSigner(alg jwa.SignatureAlgorithm) (jwx.SingleKeySigner, jwx.JWKS) {
	key, _, _, err := jwx.GenerateKeyPair(alg, 0)
	if err != nil {
		log.Fatal(err)
	}
	return jwx.NewSingleKeyVersatileSigner(key, alg), must(jwx.KeyToJWKS(key.Public(), alg))
}

func trustAnchor() *oidfed.TrustAnchor {
	var keys jwx.JWKS
	if err := json.Unmarshal(must(os.ReadFile(os.Getenv("OIDC_TRUST_ANCHOR_JWKS_FILE"))), &keys); err != nil {
		log.Fatal(err)
	}
	anchor := &oidfed.TrustAnchor{EntityID: os.Getenv("OIDC_TRUST_ANCHOR")}
	anchor.SetJWKS(keys)
	return anchor
}

func main() {
	// Only its debug log says why the SDK found no trust chain.
	oidfed.EnableDebugLogging()

	// A SingleKeySigner publishes its key as ES512, whatever the key is.
	federationSigner, _ := newSigner(jwa.ES512())
	oidcSigner, oidcKeys := newSigner(jwa.ES256())
	metadata := &oidfed.Metadata{RelyingParty: &oidfed.OpenIDRelyingPartyMetadata{
		RedirectURIS:            []string{redirectURI},
		ResponseTypes:           []string{"code"},
		GrantTypes:              []string{"authorization_code"},
		Scope:                   scope,
		TokenEndpointAuthMethod: "private_key_jwt",
		JWKS:                    &oidcKeys,
		ClientRegistrationTypes: []string{oidfedconst.ClientRegistrationTypeAutomatic},
	}}
	anchor := trustAnchor()
	a := &app{leaf: must(oidfed.NewFederationLeaf(
		os.Getenv("OIDC_CLIENT_ID"), []string{anchor.EntityID}, oidfed.TrustAnchors{anchor}, metadata,
		jwx.NewEntityStatementSigner(federationSigner), 24*time.Hour, oidcSigner, nil,
	))}
	http.HandleFunc("GET "+oidfedconst.FederationSuffix, a.entityConfiguration)
	http.HandleFunc("GET /login", a.login)
	http.HandleFunc("GET /callback", a.callback)
	http.HandleFunc("GET /{$}", a.home)
	log.Fatal(http.ListenAndServe(address, nil))
}
