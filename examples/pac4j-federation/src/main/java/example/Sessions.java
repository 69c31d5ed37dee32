package example;

import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.pac4j.core.context.Cookie;
import org.pac4j.core.context.WebContext;
import org.pac4j.core.context.WebContextHelper;
import org.pac4j.core.context.session.SessionStore;

/** Sessions in memory, which a web framework would otherwise provide. */
final class Sessions implements SessionStore {
  private static final String COOKIE = "session";

  private final Map<String, Map<String, Object>> byId = new ConcurrentHashMap<>();

  private String open(WebContext web, Map<String, Object> values) {
    var id = UUID.randomUUID().toString();
    byId.put(id, values);
    web.setRequestAttribute(COOKIE, id);
    var cookie = new Cookie(COOKIE, id);
    cookie.setHttpOnly(true);
    web.addResponseCookie(cookie);
    return id;
  }

  @Override
  public Optional<String> getSessionId(WebContext web, boolean create) {
    return web.getRequestAttribute(COOKIE, String.class)
        .or(() -> Optional.ofNullable(WebContextHelper.getCookie(web, COOKIE)).map(Cookie::getValue))
        .filter(byId::containsKey)
        .or(() -> create ? Optional.of(open(web, new ConcurrentHashMap<>())) : Optional.empty());
  }

  @Override
  public Optional<Object> get(WebContext web, String key) {
    return getSessionId(web, false).map(byId::get).map(values -> values.get(key));
  }

  @Override
  public void set(WebContext web, String key, Object value) {
    getSessionId(web, value != null).map(byId::get).ifPresent(values -> values.compute(key, (name, old) -> value));
  }

  @Override
  public boolean renewSession(WebContext web) {
    return getSessionId(web, false).map(byId::remove).map(values -> open(web, values)).isPresent();
  }

  @Override
  public boolean destroySession(WebContext web) {
    return getSessionId(web, false).map(byId::remove).isPresent();
  }

  @Override
  public Optional<Object> getTrackableSession(WebContext web) {
    return Optional.empty();
  }

  @Override
  public Optional<SessionStore> buildFromTrackableSession(WebContext web, Object session) {
    return Optional.empty();
  }
}
