package org.vouchsafe.coap;

import static org.assertj.core.api.Assertions.assertThat;

import org.eclipse.californium.core.coap.MediaTypeRegistry;
import org.junit.jupiter.api.Test;

class ContentFormatsTest {
    @Test
    void theNumbersThatCaliforniumKnowsAreTheSameThere() {
        assertThat(ContentFormats.TEXT).isEqualTo(MediaTypeRegistry.TEXT_PLAIN);
        assertThat(ContentFormats.LINKS).isEqualTo(MediaTypeRegistry.APPLICATION_LINK_FORMAT);
        assertThat(ContentFormats.JSON).isEqualTo(MediaTypeRegistry.APPLICATION_JSON);
        assertThat(ContentFormats.CBOR).isEqualTo(MediaTypeRegistry.APPLICATION_CBOR);
        assertThat(ContentFormats.MULTIPART).isEqualTo(MediaTypeRegistry.APPLICATION_MULTIPART_CORE);
        assertThat(ContentFormats.CERTS_ONLY).isEqualTo(MediaTypeRegistry.APPLICATION_PKCS7_CERTS_ONLY);
        assertThat(ContentFormats.CSR_ATTRIBUTES).isEqualTo(MediaTypeRegistry.APPLICATION_CSATTRS);
        assertThat(ContentFormats.PKCS10).isEqualTo(MediaTypeRegistry.APPLICATION_PKCS10);
        assertThat(ContentFormats.CERTIFICATE).isEqualTo(MediaTypeRegistry.APPLICATION_PKIX_CERT);
    }

    @Test
    void aVoucherIsKnownByItsAssignedNumberAndTheTwoUsedBefore() {
        assertThat(ContentFormats.VOUCHER).isEqualTo(836);
        assertThat(ContentFormats.VOUCHERS).containsExactlyInAnyOrder(836, 18, 65_502);
    }
}
