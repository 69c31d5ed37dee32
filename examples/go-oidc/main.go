// A Relying Party on coreos/go-oidc. The SDK verifies ID tokens and leaves state, nonce
// and sessions to the app, which here makes the same checks as the SDK's own example.
package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"net/http"
	"os"
	"sync"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

const address = "127.0.0.1:3105"

type app struct {
	client   oauth2.Config
	verifier *oidc.IDTokenVerifier
	names    sync.Map // by session ID
}

func issueCookie(w http.ResponseWriter, name string) string {
	value := rand.Text()
	http.SetCookie(w, &http.Cookie{Name: name, Value: value, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
	return value
}

func hasCookie(r *http.Request, name, value string) bool {
	cookie, err := r.Cookie(name)
	return err == nil && cookie.Value == value
}

func (a *app) login(w http.ResponseWriter, r *http.Request) {
	target := a.client.AuthCodeURL(issueCookie(w, "state"), oidc.Nonce(issueCookie(w, "nonce")))
	http.Redirect(w, r, target, http.StatusFound)
}

func (a *app) authenticate(r *http.Request) (name string, err error) {
	if !hasCookie(r, "state", r.FormValue("state")) {
		return "", errors.New("the state is not this browser's")
	}
	tokens, err := a.client.Exchange(r.Context(), r.FormValue("code"))
	if err != nil {
		return "", err
	}
	raw, _ := tokens.Extra("id_token").(string)
	idToken, err := a.verifier.Verify(r.Context(), raw)
	if err != nil {
		return "", err
	}
	if !hasCookie(r, "nonce", idToken.Nonce) {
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
		log.Printf("login refused: %v", err)
		http.Error(w, "Login failed", http.StatusUnauthorized)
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

func main() {
	provider, err := oidc.NewProvider(context.Background(), os.Getenv("OIDC_ISSUER"))
	if err != nil {
		log.Fatal(err)
	}
	clientID := os.Getenv("OIDC_CLIENT_ID")
	a := &app{
		client: oauth2.Config{
			ClientID:     clientID,
			ClientSecret: os.Getenv("OIDC_CLIENT_SECRET"),
			Endpoint:     provider.Endpoint(),
			RedirectURL:  "http://" + address + "/callback",
			Scopes:       []string{oidc.ScopeOpenID, "profile", "email"},
		},
		verifier: provider.Verifier(&oidc.Config{ClientID: clientID}),
	}
	http.HandleFunc("GET /login", a.login)
	http.HandleFunc("GET /callback", a.callback)
	http.HandleFunc("GET /{$}", a.home)
	log.Fatal(http.ListenAndServe(address, nil))
}
