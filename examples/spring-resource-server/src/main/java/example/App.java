package example;

import static org.springframework.security.oauth2.core.authorization.OAuth2AuthorizationManagers.hasScope;

import java.security.Principal;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.security.authentication.AuthenticationEventPublisher;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtValidators;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication(proxyBeanMethods = false)
@RestController
public class App {
  public static void main(String[] args) {
    SpringApplication.run(App.class, args);
  }

  @GetMapping(path = "/orders", produces = "text/plain")
  String orders(Principal caller) {
    return "No orders for " + caller.getName();
  }

  @Bean
  SecurityFilterChain filterChain(HttpSecurity http) {
    return http
        .authorizeHttpRequests(calls -> calls.anyRequest().access(hasScope("orders:read")))
        .oauth2ResourceServer(server -> server.jwt(Customizer.withDefaults()).dPoP(Customizer.withDefaults()))
        .build();
  }

  /** The response says nothing of what was wrong with a DPoP proof. */
  @Bean
  AuthenticationEventPublisher refusalLog() {
    return new AuthenticationEventPublisher() {
      @Override
      public void publishAuthenticationSuccess(Authentication caller) {}

      @Override
      public void publishAuthenticationFailure(AuthenticationException refusal, Authentication caller) {
        System.out.println("refused: " + NestedExceptionUtils.getMostSpecificCause(refusal).getMessage());
      }
    };
  }

  /** Spring Boot's own decoder refuses the type at+jwt. */
  @Bean
  @Profile("rfc9068")
  JwtDecoder rfc9068Decoder(@Value("${OIDC_ISSUER}") String issuer, @Value("${OIDC_AUDIENCE}") String audience) {
    var decoder = NimbusJwtDecoder.withIssuerLocation(issuer).build();
    decoder.setJwtValidator(JwtValidators.createAtJwtValidator().issuer(issuer).audience(audience).build());
    return decoder;
  }
}
