package org.vouchsafe.registrar.coaps;

import java.io.IOException;
import org.eclipse.californium.core.coap.Request;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Signer;

/** A registrar that serves DTLS, and for each test a new device that is connected to it. */
abstract class WithCoaps extends WithRegistrar {
    Device device;
    Coaps client;

    @Override
    protected final String settings() {
        return "admit: any\ncoaps: {port: 0}\n";
    }

    final Bytes signedRequest() {
        return Signer.pledge(device.idevid()).sign(device.request(), Format.COSE);
    }

    final Request voucherRequest() {
        return Coaps.post("brski/rv", 836, signedRequest());
    }

    final Request enrollment() {
        return Coaps.post("est/sen", 286, Certificates.csr(device.subject()));
    }

    @BeforeEach
    final void connect() throws IOException {
        device = device();
        client = Coaps.as(device.idevid(), site);
    }

    @AfterEach
    final void disconnect() {
        client.close();
    }
}
