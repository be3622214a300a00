package org.vouchsafe.server.sso;

import static java.util.Objects.requireNonNullElse;
import static org.vouchsafe.server.sso.ProviderCalls.fault;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.ResponseType;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.auth.ClientAuthentication;
import com.nimbusds.oauth2.sdk.auth.ClientAuthenticationMethod;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.ClientSecretPost;
import com.nimbusds.oauth2.sdk.auth.Secret;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.Issuer;
import com.nimbusds.oauth2.sdk.id.State;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.openid.connect.sdk.AuthenticationRequest;
import com.nimbusds.openid.connect.sdk.Nonce;
import com.nimbusds.openid.connect.sdk.OIDCTokenResponseParser;
import com.nimbusds.openid.connect.sdk.Prompt;
import com.nimbusds.openid.connect.sdk.UserInfoRequest;
import com.nimbusds.openid.connect.sdk.op.OIDCProviderMetadata;
import com.nimbusds.openid.connect.sdk.token.OIDCTokens;
import com.nimbusds.openid.connect.sdk.validators.IDTokenValidator;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.http.HttpError;

/** The authorization code flow with PKCE (OpenID Connect Core section 3.1, RFC 7636), from the client's side. */
final class Provider {
    private static final Duration METADATA_LIFETIME = Duration.ofMinutes(5);

    /**
     * Only public-key algorithms. An unsigned ID token, or one with a MAC under the client secret, is never accepted.
     */
    private static final Set<JWSAlgorithm> ALGORITHMS = Set.of(
            JWSAlgorithm.RS256,
            JWSAlgorithm.RS384,
            JWSAlgorithm.RS512,
            JWSAlgorithm.PS256,
            JWSAlgorithm.PS384,
            JWSAlgorithm.PS512,
            JWSAlgorithm.ES256,
            JWSAlgorithm.ES384,
            JWSAlgorithm.ES512);

    private final OidcSettings settings;
    private final String issuer;
    private final ClientID client;
    private final ProviderCalls calls;
    private final InstantSource clock;
    private volatile @Nullable Discovered discovered;

    private record Discovered(OIDCProviderMetadata metadata, Instant until) {}

    Provider(OidcSettings settings, InstantSource clock) {
        this.settings = settings;
        this.clock = clock;
        issuer = settings.issuer().toString();
        client = new ClientID(settings.clientId());
        calls = new ProviderCalls(settings);
    }

    URI authorizationUrl(Attempt attempt, boolean anew) {
        return new AuthenticationRequest.Builder(
                        ResponseType.CODE, Scope.parse(settings.scopes()), client, attempt.callback())
                .endpointURI(calls.trusted("authorization endpoint", metadata().getAuthorizationEndpointURI()))
                .state(new State(attempt.state()))
                .nonce(new Nonce(attempt.nonce()))
                .codeChallenge(new CodeVerifier(attempt.codeVerifier()), CodeChallengeMethod.S256)
                .prompt(anew ? new Prompt(Prompt.Type.LOGIN) : null)
                .build()
                .toURI();
    }

    /** The caller must already have checked that the response's {@code state} matches the attempt. */
    Claims identify(Attempt attempt, Map<String, String> answer) {
        OIDCProviderMetadata metadata = metadata();
        try {
            OIDCTokens tokens = redeem(metadata, attempt, codeIn(answer, metadata));
            Claims claims = verify(metadata, tokens, attempt);
            return settings.userinfo() ? claims.addedTo(userinfo(metadata, tokens, claims)) : claims;
        } catch (ParseException | MalformedException | IllegalArgumentException e) {
            // The parsers' messages can quote a token.
            throw fault("sent a response that cannot be parsed");
        }
    }

    /** OpenID Connect Discovery section 4. */
    private OIDCProviderMetadata metadata() {
        Discovered known = discovered;
        if (known != null && clock.instant().isBefore(known.until)) {
            return known.metadata;
        }
        URI url = URI.create(issuer.replaceFirst("/$", "") + "/.well-known/openid-configuration");
        try {
            OIDCProviderMetadata metadata = OIDCProviderMetadata.parse(calls.fetch("metadata", url));
            if (!metadata.getIssuer().getValue().equals(issuer)) {
                throw fault("reports its issuer as "
                        + SafeText.quoted(metadata.getIssuer().getValue())
                        + ", and oidc.issuer must match that exactly");
            }
            discovered = new Discovered(metadata, clock.instant().plus(METADATA_LIFETIME));
            return metadata;
        } catch (ParseException | IllegalArgumentException e) {
            throw fault("has metadata that cannot be read: " + SafeText.quoted(String.valueOf(e.getMessage())));
        }
    }

    private AuthorizationCode codeIn(Map<String, String> answer, OIDCProviderMetadata metadata) {
        // RFC 9207 section 2.4
        if (!answer.getOrDefault("iss", metadata.supportsAuthorizationResponseIssuerParam() ? "" : issuer)
                .equals(issuer)) {
            throw new HttpError(403, "the authorization response does not come from this server's identity provider");
        }
        if (answer.containsKey("error")) {
            throw new HttpError(
                    403,
                    "the identity provider did not sign you in: "
                            + words(answer.get("error"), answer.get("error_description")));
        }
        if (answer.getOrDefault("code", "").isBlank()) {
            throw fault("returned no authorization code");
        }
        return new AuthorizationCode(answer.get("code"));
    }

    private OIDCTokens redeem(OIDCProviderMetadata metadata, Attempt attempt, AuthorizationCode code)
            throws ParseException {
        URI endpoint = calls.trusted("token endpoint", metadata.getTokenEndpointURI());
        AuthorizationCodeGrant grant =
                new AuthorizationCodeGrant(code, attempt.callback(), new CodeVerifier(attempt.codeVerifier()));
        String secret = settings.secret().get();
        TokenRequest.Builder request = secret.isBlank()
                ? new TokenRequest.Builder(endpoint, client, grant)
                : new TokenRequest.Builder(endpoint, authentication(metadata, new Secret(secret)), grant);
        TokenResponse reply =
                OIDCTokenResponseParser.parse(calls.send(request.build().toHTTPRequest()));
        if (!reply.indicatesSuccess()) {
            ErrorObject error = reply.toErrorResponse().getErrorObject();
            throw fault("refused to exchange the authorization code: "
                    + words(
                            requireNonNullElse(error.getCode(), "status " + error.getHTTPStatusCode()),
                            error.getDescription()));
        }
        return reply.toSuccessResponse().getTokens().toOIDCTokens();
    }

    private ClientAuthentication authentication(OIDCProviderMetadata metadata, Secret secret) {
        List<ClientAuthenticationMethod> offered =
                requireNonNullElse(metadata.getTokenEndpointAuthMethods(), List.of());
        return offered.contains(ClientAuthenticationMethod.CLIENT_SECRET_POST)
                        && !offered.contains(ClientAuthenticationMethod.CLIENT_SECRET_BASIC)
                ? new ClientSecretPost(client, secret)
                : new ClientSecretBasic(client, secret);
    }

    /**
     * Core section 3.1.3.7. The keys are fetched each time, so a new key works at once and a withdrawn key stops
     * working.
     */
    private Claims verify(OIDCProviderMetadata metadata, OIDCTokens tokens, Attempt attempt) {
        if (!(tokens.getIDToken() instanceof SignedJWT token)) {
            throw fault("returned no signed ID token");
        }
        JWKSet keys = keysOf(metadata);
        JWSVerificationKeySelector<SecurityContext> selector =
                new JWSVerificationKeySelector<>(ALGORITHMS, new ImmutableJWKSet<>(keys));
        try {
            new IDTokenValidator(new Issuer(issuer), client, selector, null)
                    .validate(token, new Nonce(attempt.nonce()));
        } catch (BadJOSEException | JOSEException e) {
            throw fault("returned an ID token that is not valid: " + SafeText.quoted(String.valueOf(e.getMessage())));
        }
        Claims claims = Claims.read(token.getPayload().toString());
        List<String> party = claims.values("azp").isEmpty() ? claims.values("aud") : claims.values("azp");
        if (!party.equals(List.of(settings.clientId()))) {
            throw fault("returned an ID token that was issued to another client");
        }
        return claims;
    }

    private JWKSet keysOf(OIDCProviderMetadata metadata) {
        String text = calls.fetch("keys", metadata.getJWKSetURI());
        try {
            return JWKSet.parse(text);
        } catch (java.text.ParseException | RuntimeException e) {
            // Nimbus meets a JSON null in place of an object with a NullPointerException.
            throw fault("publishes keys (JWKS) that cannot be read");
        }
    }

    /** Core section 5.3. */
    private Claims userinfo(OIDCProviderMetadata metadata, OIDCTokens tokens, Claims identity) {
        URI endpoint = calls.trusted("UserInfo endpoint", metadata.getUserInfoEndpointURI());
        HTTPResponse reply = calls.send(new UserInfoRequest(endpoint, tokens.getAccessToken()).toHTTPRequest());
        if (reply.getStatusCode() != 200) {
            throw fault("responded with status " + reply.getStatusCode() + " when asked for UserInfo");
        }
        Claims claims = Claims.read(reply.getBody());
        if (!claims.subject().equals(identity.subject())) {
            throw fault("returned the UserInfo of another person");
        }
        return claims;
    }

    private static String words(@Nullable String code, @Nullable String description) {
        return SafeText.quoted(description == null ? String.valueOf(code) : code + ": " + description);
    }
}
