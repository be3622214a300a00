package org.vouchsafe.masa.issuance;

import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.voucher.Format;

/**
 * A registrar's request as it arrived. Nothing in it is trusted.
 *
 * @param formats the formats that the client accepts, best first
 * @param atHand certificates that came some other way than in the request, such as the TLS client's
 */
public record Submission(Bytes body, Format format, List<Format> formats, List<Cert> atHand) {}
