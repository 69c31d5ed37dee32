package example;

import com.nimbusds.oauth2.sdk.util.URLUtils;
import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.pac4j.core.context.Cookie;
import org.pac4j.core.context.WebContext;
import org.pac4j.core.context.WebContextHelper;

/** What pac4j needs of a web framework, on the JDK's own HTTP server. */
final class Exchange implements WebContext {
  private final HttpExchange http;
  private final Map<String, Object> attributes = new HashMap<>();

  Exchange(HttpExchange http) {
    this.http = http;
  }

  void send(int status, String type, String body) throws IOException {
    var bytes = body.getBytes(StandardCharsets.UTF_8);
    setResponseContentType(type);
    http.sendResponseHeaders(status, bytes.length);
    try (var out = http.getResponseBody()) {
      out.write(bytes);
    }
  }

  void redirect(String location) throws IOException {
    setResponseHeader("Location", location);
    http.sendResponseHeaders(302, -1);
    http.close();
  }

  @Override
  public Map<String, String[]> getRequestParameters() {
    var parameters = new HashMap<String, String[]>();
    URLUtils.parseParameters(http.getRequestURI().getRawQuery())
        .forEach((name, values) -> parameters.put(name, values.toArray(String[]::new)));
    return parameters;
  }

  @Override
  public Optional<String> getRequestParameter(String name) {
    return Optional.ofNullable(getRequestParameters().get(name)).map(values -> values[0]);
  }

  @Override
  public Optional<Object> getRequestAttribute(String name) {
    return Optional.ofNullable(attributes.get(name));
  }

  @Override
  public void setRequestAttribute(String name, Object value) {
    attributes.put(name, value);
  }

  @Override
  public Optional<String> getRequestHeader(String name) {
    return Optional.ofNullable(http.getRequestHeaders().getFirst(name));
  }

  @Override
  public Collection<Cookie> getRequestCookies() {
    return Arrays.stream(getRequestHeader("Cookie").orElse("").split("; *"))
        .map(pair -> pair.split("=", 2))
        .filter(pair -> pair.length == 2 && !pair[0].isEmpty())
        .map(pair -> new Cookie(pair[0], pair[1]))
        .toList();
  }

  @Override
  public void addResponseCookie(Cookie cookie) {
    http.getResponseHeaders().add("Set-Cookie", WebContextHelper.createCookieHeader(cookie));
  }

  @Override
  public Optional<String> getResponseHeader(String name) {
    return Optional.ofNullable(http.getResponseHeaders().getFirst(name));
  }

  @Override
  public void setResponseHeader(String name, String value) {
    http.getResponseHeaders().set(name, value);
  }

  @Override
  public void setResponseContentType(String type) {
    setResponseHeader("Content-Type", type);
  }

  @Override
  public String getRequestMethod() {
    return http.getRequestMethod();
  }

  @Override
  public String getRemoteAddr() {
    return http.getRemoteAddress().getHostString();
  }

  @Override
  public String getServerName() {
    return http.getLocalAddress().getHostString();
  }

  @Override
  public int getServerPort() {
    return http.getLocalAddress().getPort();
  }

  @Override
  public String getScheme() {
    return "http";
  }

  @Override
  public boolean isSecure() {
    return false;
  }

  @Override
  public String getPath() {
    return http.getRequestURI().getPath();
  }

  @Override
  public String getFullRequestURL() {
    return "http://" + getServerName() + ":" + getServerPort() + http.getRequestURI();
  }
}
