package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.voucher.Samples.assertMalformed;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;

class LeafTest {
    static Stream<Arguments> everyLeaf() {
        return Stream.of(Structure.values())
                .flatMap(structure -> Leaf.of(structure).stream()
                        .flatMap(leaf ->
                                Stream.of(Encoding.values()).map(encoding -> Arguments.of(structure, leaf, encoding))));
    }

    @ParameterizedTest
    @MethodSource("everyLeaf")
    @DisplayName("RFC 7951 section 6, RFC 9254 section 6: each leaf is read as it was written")
    void roundTrip(Structure structure, Leaf<?> leaf, Encoding encoding) {
        VoucherData read = VoucherData.decode(Samples.full(structure).encodeUnchecked(encoding), encoding);
        assertThat(read.get(leaf)).isEqualTo(Optional.of(Samples.VALUES.get(leaf)));
    }

    @ParameterizedTest
    @MethodSource("everyLeaf")
    @DisplayName(
            "RFC 7950 section 8.3.1: a value of another type is a fault that names its leaf, unless the leaf is disregarded")
    void wrongType(Structure structure, Leaf<?> leaf, Encoding encoding) {
        boolean disregarded = structure == Structure.REQUEST
                && Set.of(Leaf.PINNED_DOMAIN_CERT, Leaf.LAST_RENEWAL_DATE, Leaf.DOMAIN_CERT_REVOCATION_CHECKS)
                        .contains(leaf);
        for (Item wrong : List.of(Item.of(99), new Item.Null(), Item.Members.NONE, Item.array(Item.of(true)))) {
            Item members =
                    Item.Members.NONE.with("serial-number", Item.of("A1")).with(leaf.name(), wrong);
            Bytes bytes = encoding.write(Item.Members.NONE.with(structure.rootName(), members));
            if (disregarded) {
                assertThat(VoucherData.decode(bytes, encoding).has(leaf)).isFalse();
            } else {
                assertMalformed(leaf + ": ", () -> VoucherData.decode(bytes, encoding));
            }
        }
    }

    static Stream<Arguments> restrictions() {
        return Stream.of(
                Arguments.of(Leaf.NONCE, nonce(8), nonce(7)),
                Arguments.of(Leaf.NONCE, nonce(32), nonce(33)),
                Arguments.of(Leaf.PINNED_DOMAIN_PUBK_SHA256, Bytes.random(32), Bytes.random(31)),
                Arguments.of(Leaf.PROXIMITY_REGISTRAR_PUBK_SHA256, Bytes.random(32), Bytes.random(33)),
                Arguments.of(Leaf.SERIAL_NUMBER, "1", ""),
                Arguments.of(Leaf.SERIAL_NUMBER, "1".repeat(255), "1".repeat(256)),
                Arguments.of(Leaf.SERIAL_NUMBER, "a\tb", "a\0b"),
                Arguments.of(Leaf.SERIAL_NUMBER, "a\ufffd", "a\uffff"),
                Arguments.of(Leaf.EST_DOMAIN, URI.create("a:" + "b".repeat(2046)), URI.create("a:" + "b".repeat(2047))),
                Arguments.of(Leaf.ADDITIONAL_CONFIGURATION_URL, URI.create("a:b"), URI.create("")),
                Arguments.of(Leaf.EXTENSIONS, List.of("a", "b"), List.of("a", "a")),
                Arguments.of(Leaf.AGENT_SIGN_CERT, Samples.DOMAIN.chain(), List.of()));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("restrictions")
    @DisplayName("RFC 7950 section 8.1: a value just outside its restrictions is neither written nor read")
    <T> void restricted(Leaf<T> leaf, T inside, T outside) {
        for (Encoding encoding : Encoding.values()) {
            assertThat(VoucherData.decode(Samples.REQUEST.with(leaf, inside).encode(encoding), encoding)
                            .get(leaf))
                    .contains(inside);
            VoucherData bad = Samples.REQUEST.with(leaf, outside);
            assertMalformed(leaf + " ", () -> bad.encode(encoding));
            assertMalformed(leaf + " ", () -> VoucherData.decode(bad.encodeUnchecked(encoding), encoding));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "assertion,Verified",
        "assertion,0",
        "created-on,yesterday",
        "nonce,not base64",
        "pinned-domain-cert,MAA=",
        "pinned-domain-pubk,MAA=",
        "est-domain,a b",
        "domain-cert-revocation-checks,yes"
    })
    @DisplayName("RFC 7951 section 6: a string that does not spell a value is a fault that names its leaf")
    void wrongSpelling(String leaf, String value) {
        assertMalformed(leaf + ": ", () -> Samples.readVoucher("'" + leaf + "':'" + value + "'"));
    }

    @Test
    @DisplayName("RFC 8366bis: a voucher cannot be given a leaf that only requests have")
    void requestOnly() {
        assertThatThrownBy(() -> Samples.VOUCHER.with(Leaf.AGENT_SIGNED_DATA, Bytes.EMPTY))
                .isInstanceOf(IllegalArgumentException.class);
    }

    private static Nonce nonce(int length) {
        return Nonce.of(Bytes.random(length));
    }
}
