package org.vouchsafe.ovgs;

import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Finds the token of a call. OVGS leaves that to each vendor, so its clients send it in three ways. */
final class Credentials {
    private static final Metadata.Key<String> AUTHORIZATION =
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
    private static final Metadata.Key<String> COOKIE = Metadata.Key.of("cookie", Metadata.ASCII_STRING_MARSHALLER);
    private static final String COOKIE_START = "access_token=";

    private Credentials() {}

    /** Throws UNAUTHENTICATED unless there is just one, however often it is given. */
    static String tokenIn(Metadata headers) {
        Stream<String> authorizations =
                valuesOf(headers, AUTHORIZATION).map(value -> value.strip().replaceFirst("(?i)^Bearer +", ""));
        Stream<String> cookies = valuesOf(headers, COOKIE)
                .flatMap(value -> Stream.of(value.split(";", -1)))
                .map(String::strip)
                .filter(cookie -> cookie.startsWith(COOKIE_START))
                .map(cookie -> cookie.substring(COOKIE_START.length()).replaceFirst("^\"(.*)\"$", "$1"));
        List<String> tokens = Stream.concat(authorizations, cookies).distinct().toList();
        if (tokens.size() != 1) {
            throw Status.UNAUTHENTICATED
                    .withDescription(
                            tokens.isEmpty()
                                    ? "there is no token. Send it as \"authorization: Bearer TOKEN\" or \"cookie: access_token=TOKEN\""
                                    : "the call has several different tokens; send only one")
                    .asRuntimeException();
        }
        return tokens.get(0);
    }

    private static Stream<String> valuesOf(Metadata headers, Metadata.Key<String> key) {
        return Stream.ofNullable(headers.getAll(key))
                .flatMap(values -> StreamSupport.stream(values.spliterator(), false));
    }
}
