package org.vouchsafe.voucher.message;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.voucher.Format;

class NegotiationTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        '' | [jws]
        */* | [jws]
        application/* | [jws]
        multipart/mixed | [jws]
        text/html | []
        APPLICATION/voucher-cms+json | [cms]
        application/voucher-cms+json, application/voucher-jws+json | [jws, cms]
        application/voucher-jws+json;q=0.5, application/voucher+cose | [cose, jws]
        application/voucher-cms+json ; Q=0.1, */*;q=0.2 | [jws, cms]
        application/voucher-jws+json;q=0, */* | []
        application/*;q=0, */* | []
        */*;q=0 | []
        """)
    @DisplayName(
            "RFC 9110 section 12.5.1: the most specific range gives the weight, and among equals the request's format leads")
    void ranking(String accept, String formats) {
        assertThat(Negotiation.acceptable(accept, "application/voucher-jws+json; charset=utf-8").stream()
                        .map(Negotiation::format)
                        .toList())
                .hasToString(formats);
    }

    @Test
    @DisplayName("A peer that knows only COSE's earlier media type is answered under that name")
    void oldName() {
        Negotiation old = new Negotiation(Format.COSE, "application/voucher-cose+cbor");
        assertThat(Negotiation.acceptable(old.mediaType(), "application/voucher+cose"))
                .containsExactly(old);
        assertThat(Negotiation.acceptable("*/*", old.mediaType())).containsExactly(old);
    }
}
