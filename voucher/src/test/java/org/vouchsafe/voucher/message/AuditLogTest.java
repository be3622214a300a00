package org.vouchsafe.voucher.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.voucher.Samples.assertMalformed;
import static org.vouchsafe.voucher.Samples.json;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Samples;

class AuditLogTest {
    private static final AuditLog LOG = new AuditLog(
            List.of(
                    new AuditLog.Event(
                            Samples.NOW,
                            Optional.of(Bytes.fromHex("fbff")),
                            Optional.of("not base64"),
                            Optional.of(Assertion.PROXIMITY),
                            0),
                    new AuditLog.Event(
                            Samples.NOW,
                            Optional.of(Bytes.fromHex("fbff")),
                            Optional.empty(),
                            Optional.of(Assertion.VERIFIED),
                            2)),
            new AuditLog.Truncation(0, 2, 0));

    @Test
    @DisplayName("RFC 8995 section 5.8.1: numbers are integers, domainID is base64, and a nonce is verbatim or null")
    void exactOutput() {
        assertThat(LOG.encode().text())
                .isEqualTo(json("{'version':1,'events':["
                                + "{'date':'2030-01-01T00:00:00Z','domainID':'+/8=','nonce':'not base64','assertion':'proximity'},"
                                + "{'date':'2030-01-01T00:00:00Z','domainID':'+/8=','nonce':null,'assertion':'verified','truncated':2}],"
                                + "'truncation':{'nonced duplicates':0,'nonceless duplicates':2,'arbitrary':0}}")
                        .text());
        assertThat(AuditLog.decode(LOG.encode())).isEqualTo(LOG);
    }

    @Test
    @DisplayName("RFC 8995 section 5.8.1: truncation is left out when nothing was dropped")
    void noTruncation() {
        AuditLog empty = new AuditLog(List.of(), AuditLog.Truncation.NONE);
        assertThat(empty.encode()).isEqualTo(json("{'version':1,'events':[]}"));
        assertThat(AuditLog.decode(empty.encode())).isEqualTo(empty);
    }

    @Test
    @DisplayName(
            "RFC 8995 section 5.8.1: quoted numbers are read, and an event without domainID is of an unknown domain")
    void tolerated() {
        AuditLog log = AuditLog.decode(
                json(
                        "{'version':'1','events':[{'date':'2030-01-01T01:00:00+01:00','registrarID':'a','truncated':'3'}],'truncation':{'arbitrary':'2'}}"));
        assertThat(log.events())
                .containsExactly(
                        new AuditLog.Event(Samples.NOW, Optional.empty(), Optional.empty(), Optional.empty(), 3));
        assertThat(log.truncation()).isEqualTo(new AuditLog.Truncation(0, 0, 2));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {'version':2,'events':[]} | version 2
        {'version':1} | events is missing
        {'version':1,'events':[{}]} | date is missing
        {'version':1,'events':[{'date':'2030-01-01','domainID':'?'}]} | domainID
        {'version':1,'events':[{'date':'2030-01-01','nonce':1}]} | nonce
        {'version':1,'events':[],'truncation':{'arbitrary':-1}} | arbitrary is negative
        {'version':1,'events':[],'truncation':{'arbitrary':99999999999999999999}} | arbitrary is too large
        """)
    @DisplayName("RFC 8995 section 5.8.1: a log that cannot be understood is refused, naming the member")
    void refused(String text, String cause) {
        assertMalformed(cause, () -> AuditLog.decode(json(text)));
    }
}
