package example;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.oauth2.sdk.auth.ClientAuthenticationMethod;
import com.sun.net.httpserver.HttpServer;
import java.io.FileInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.pac4j.core.context.CallContext;
import org.pac4j.core.exception.http.FoundAction;
import org.pac4j.core.http.callback.NoParameterCallbackUrlResolver;
import org.pac4j.core.profile.ProfileManager;
import org.pac4j.oidc.client.OidcClient;
import org.pac4j.oidc.config.OidcConfiguration;
import org.pac4j.oidc.config.method.PrivateKeyJwtClientAuthnMethodConfig;
import org.pac4j.oidc.federation.config.OidcTrustAnchorProperties;
import org.pac4j.oidc.federation.entity.DefaultEntityConfigurationGenerator;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;

/** A Relying Party on pac4j-oidc. An OidcClient resolves one OP, so the app keeps one for each. */
public final class App {
  private static final String ENTITY_ID = System.getenv("OIDC_CLIENT_ID");
  private static final String TEXT = "text/plain; charset=utf-8";

  private final Sessions sessions = new Sessions();
  private final Map<String, OidcClient> clients = new ConcurrentHashMap<>();
  private final Resource federationKeys = newKeys();
  private final Resource oidcKeys = newKeys();
  private final String registrationType;
  private final String entityConfiguration;

  private App(String registrationType) throws JOSEException {
    this.registrationType = registrationType;
    var federation = newClient(System.getenv("OIDC_ISSUER")).getConfiguration().getFederation();
    entityConfiguration = federation.getEntityConfigurationGenerator().generateEntityStatement();
  }

  /** The argument is the type of registration: automatic or explicit. */
  public static void main(String[] args) throws Exception {
    trustCa(System.getenv("OIDC_CA_FILE"));
    var app = new App(args[0]);
    var address = URI.create(ENTITY_ID);
    var server = HttpServer.create(new InetSocketAddress(address.getHost(), address.getPort()), 0);
    server.createContext("/", exchange -> app.handle(new Exchange(exchange)));
    server.setExecutor(Executors.newCachedThreadPool());
    server.start();
  }

  private OidcClient newClient(String op) {
    var config = new OidcConfiguration();
    config.setUseNonce(true);
    config.getRpJwks().setJwksResource(oidcKeys);
    config.setRequestObjectSigningAlgorithm(JWSAlgorithm.ES256);
    if (registrationType.equals("automatic")) {
      config.setClientAuthenticationMethod(ClientAuthenticationMethod.PRIVATE_KEY_JWT);
      config.setPrivateKeyJwtClientAuthnMethodConfig(new PrivateKeyJwtClientAuthnMethodConfig(config));
      config.setPushedAuthorizationRequest(true);
    } else {
      config.setClientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_BASIC);
      config.getFederation().setSecretExportFile("target/client-secret.txt");
    }

    var anchor = new OidcTrustAnchorProperties(
        System.getenv("OIDC_TRUST_ANCHOR"), "file:" + System.getenv("OIDC_TRUST_ANCHOR_JWKS_FILE"));
    config.getFederation()
        .setEntityId(ENTITY_ID)
        .setTargetOp(op)
        .setTrustAnchors(List.of(anchor))
        .setClientRegistrationTypes(List.of(registrationType))
        .getJwks()
        .setJwksResource(federationKeys);

    var client = new OidcClient(config);
    client.setCallbackUrl(ENTITY_ID + "/callback");
    client.setCallbackUrlResolver(new NoParameterCallbackUrlResolver());
    return client;
  }

  /** Resolves the trust chain and registers, when it first meets an OP. */
  private OidcClient clientFor(String op) {
    return clients.computeIfAbsent(op, key -> {
      var client = newClient(op);
      client.init();
      return client;
    });
  }

  private void handle(Exchange web) throws IOException {
    try {
      switch (web.getPath()) {
        case "/.well-known/openid-federation" ->
            web.send(200, DefaultEntityConfigurationGenerator.CONTENT_TYPE, entityConfiguration);
        case "/login" -> login(web);
        case "/callback" -> callback(web);
        case "/" -> home(web);
        default -> web.send(404, TEXT, "Not found");
      }
    } catch (RuntimeException e) {
      System.err.println("login refused: " + (e.getCause() == null ? e : e.getCause()));
      web.send(401, TEXT, "Login failed");
    }
  }

  private void login(Exchange web) throws IOException {
    var op = web.getRequestParameter("iss").orElseThrow();
    var action = (FoundAction) clientFor(op).getRedirectionAction(new CallContext(web, sessions)).orElseThrow();
    sessions.set(web, "op", op);
    web.redirect(action.getLocation());
  }

  /** The steps of the SDK's DefaultCallbackLogic, which knows only a fixed list of clients. */
  private void callback(Exchange web) throws IOException {
    var call = new CallContext(web, sessions);
    var client = clientFor((String) sessions.get(web, "op").orElseThrow());
    var profile = client.getCredentials(call)
        .flatMap(credentials -> client.validateCredentials(call, credentials))
        .flatMap(credentials -> client.getUserProfile(call, credentials))
        .orElseThrow();
    new ProfileManager(web, sessions).save(true, profile, false);
    sessions.renewSession(web);
    web.redirect("/");
  }

  private void home(Exchange web) throws IOException {
    var profile = new ProfileManager(web, sessions).getProfile();
    web.send(200, TEXT, profile.map(user -> "Signed in as " + user.getAttribute("name")).orElse("Not signed in"));
  }

  private static Resource newKeys() throws JOSEException {
    var key = new ECKeyGenerator(Curve.P_256).keyUse(KeyUse.SIGNATURE).keyIDFromThumbprint(true).generate();
    return new ByteArrayResource(new JWKSet(key).toString(false).getBytes(StandardCharsets.UTF_8));
  }

  /** For the whole JVM, since the SDK does not use its own sslSocketFactory to fetch statements. */
  private static void trustCa(String file) throws IOException, GeneralSecurityException {
    var store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null);
    try (var pem = new FileInputStream(file)) {
      store.setCertificateEntry("ca", CertificateFactory.getInstance("X.509").generateCertificate(pem));
    }
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    var tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    SSLContext.setDefault(tls);
  }
}
