package org.vouchsafe.voucher.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.voucher.Samples.json;

import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Samples;

class StatusReportTest {
    @Test
    @DisplayName("RFC 8995 section 5.7, cBRSKI section 6.5.1: a report has the same text keys in JSON and in CBOR")
    void exactOutput() {
        assertThat(StatusReport.failure("why").encode(Encoding.JSON))
                .isEqualTo(json("{'version':1,'status':false,'reason':'why'}"));
        assertThat(StatusReport.success().encode(Encoding.CBOR).hex())
                .isEqualTo("a26776657273696f6e0166737461747573f5");
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("RFC 8995 section 5.7: reason-context is kept")
    void context(Encoding encoding) {
        StatusReport report =
                new StatusReport(1, false, Optional.of("why"), Optional.of(Item.Members.NONE.with("a", Item.of(1))));
        assertThat(StatusReport.decode(report.encode(encoding), encoding)).isEqualTo(report);
    }

    @Test
    @DisplayName("RFC 8995 section 5.7: a quoted version, a null reason and unknown members are tolerated")
    void tolerated() {
        assertThat(StatusReport.decode(
                        json("{'version':'1','status':true,'reason':null,'reason-context':'a','b':1}"), Encoding.JSON))
                .isEqualTo(StatusReport.success());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {'status':true} | version is missing
        {'version':1} | status is missing
        {'version':1,'status':1} | status has to be
        """)
    @DisplayName("RFC 8995 section 5.7: version and a boolean status are required")
    void refused(String text, String cause) {
        Samples.assertMalformed(cause, () -> StatusReport.decode(json(text), Encoding.JSON));
    }
}
