package org.vouchsafe.router;

import java.util.HashMap;
import java.util.Map;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.interfaces.internal.Encoding;

/** An HTTP response. */
record Reply(int status, Map<String, String> headers, Bytes body) {
    static Reply empty(int status) {
        return new Reply(status, Map.of(), Bytes.EMPTY);
    }

    static Reply of(int status, String type, Bytes body) {
        return new Reply(status, Map.of("Content-Type", type), body);
    }

    static Reply refusing(Request request, RestconfError error) {
        Encoding encoding = request.replyEncoding().orElse(Encoding.JSON);
        return of(error.status(), Request.mediaType(encoding), error.body(encoding));
    }

    Reply with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Reply(status, more, body);
    }
}
