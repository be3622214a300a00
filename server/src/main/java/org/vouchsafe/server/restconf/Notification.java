package org.vouchsafe.server.restconf;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;
import org.vouchsafe.server.http.YangEncoding;
import org.vouchsafe.server.json.JsonBuilder;

/** One notification as a server-sent event (RFC 8040 section 6.4), in both encodings. */
record Notification(Bytes json, Bytes xml) {
    /** RFC 5277 section 4. */
    private static final String NAMESPACE = "urn:ietf:params:xml:ns:netconf:notification:1.0";

    /** The content is an object with one field, which is named for the notification. */
    static Notification of(Instant time, JsonBuilder content, YangXml yang) {
        String eventTime = time.truncatedTo(ChronoUnit.SECONDS).toString();
        JsonBuilder inner = new JsonBuilder().put("eventTime", eventTime);
        content.item().map().forEach((name, value) -> inner.put(name.asText("a name"), value));
        XmlElement element = XmlElement.parent(
                NAMESPACE,
                "notification",
                List.of(XmlElement.leaf(NAMESPACE, "eventTime", eventTime), yang.of(content.item())));
        return new Notification(
                event(Json.write(new JsonBuilder()
                        .put(Modules.RESTCONF.qualify("notification"), inner)
                        .item())),
                event(Xml.write(element)));
    }

    Bytes in(YangEncoding encoding) {
        return encoding == YangEncoding.XML ? xml : json;
    }

    /** The JSON and XML writers both escape line breaks, so no text can inject an event. */
    private static Bytes event(Bytes document) {
        return Bytes.utf8("data: " + document.text().strip() + "\n\n");
    }
}
