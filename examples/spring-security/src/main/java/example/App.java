package example;

import java.time.Duration;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.oauth2.client.OAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.RefreshTokenOAuth2AuthorizedClientProvider;
import org.springframework.security.oauth2.client.annotation.RegisteredOAuth2AuthorizedClient;
import org.springframework.security.oauth2.client.oidc.web.logout.OidcClientInitiatedLogoutSuccessHandler;
import org.springframework.security.oauth2.client.registration.ClientRegistrationRepository;
import org.springframework.security.oauth2.core.oidc.user.OidcUser;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication(proxyBeanMethods = false)
@RestController
public class App {
  public static void main(String[] args) {
    SpringApplication.run(App.class, args);
  }

  @GetMapping(path = "/", produces = "text/plain;charset=UTF-8")
  String home(@AuthenticationPrincipal OidcUser user) {
    return "Signed in as " + user.getFullName();
  }

  @GetMapping(path = "/refresh", produces = "text/plain")
  String refresh(@RegisteredOAuth2AuthorizedClient("op") OAuth2AuthorizedClient client) {
    return "The access token is from " + client.getAccessToken().getIssuedAt();
  }

  @GetMapping(path = "/signed-out", produces = "text/plain")
  String signedOut() {
    return "Signed out";
  }

  /** Spring Boot's default chain, plus RP-initiated and back-channel logout. */
  @Bean
  SecurityFilterChain filterChain(HttpSecurity http, ClientRegistrationRepository clients) {
    var logoutAtOp = new OidcClientInitiatedLogoutSuccessHandler(clients);
    logoutAtOp.setPostLogoutRedirectUri("{baseUrl}/signed-out");
    return http
        .authorizeHttpRequests(pages -> pages.requestMatchers("/signed-out").permitAll().anyRequest().authenticated())
        .oauth2Login(Customizer.withDefaults())
        .oauth2Client(Customizer.withDefaults())
        .logout(logout -> logout.logoutSuccessHandler(logoutAtOp))
        .oidcLogout(logout -> logout.backChannel(Customizer.withDefaults()))
        .build();
  }

  /** The SDK refreshes a token that is about to expire. With this margin, every token is. */
  @Bean
  RefreshTokenOAuth2AuthorizedClientProvider refreshEachTime() {
    var provider = new RefreshTokenOAuth2AuthorizedClientProvider();
    provider.setClockSkew(Duration.ofDays(1));
    return provider;
  }
}
