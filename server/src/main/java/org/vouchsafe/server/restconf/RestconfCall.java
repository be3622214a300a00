package org.vouchsafe.server.restconf;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.http.YangEncoding;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;

/** A request that accepts one of RESTCONF's encodings, and the responses to it. */
final class RestconfCall {
    private final ContainerRequestContext context;
    private final YangEncoding encoding;
    private final YangXml xml;

    /** Throws 406 if no encoding is acceptable, before anything is done whose result could not be returned. */
    RestconfCall(ContainerRequestContext context, YangXml xml) {
        this.context = context;
        this.xml = xml;
        encoding = YangEncoding.negotiated(Incoming.of(context)::header)
                .orElseThrow(() -> new HttpError(
                        406,
                        "the Accept header must allow " + YangEncoding.JSON.mediaType() + " or "
                                + YangEncoding.XML.mediaType()));
    }

    /** RFC 8040 section 4.8. Unlike the admin API, this refuses a parameter that has no value. */
    static <T> T query(ContainerRequestContext context, Function<Fields, T> reader) {
        for (String pair : Incoming.of(context).rawQuery().split("&", -1)) {
            if (!pair.isEmpty() && !pair.matches("[^=]*=.+")) {
                throw new MalformedException("the parameter " + SafeText.quoted(pair) + " has no value");
            }
        }
        return new ApiCall(context).query(reader);
    }

    static void refuseQuery(ContainerRequestContext context) {
        String query = Incoming.of(context).rawQuery();
        if (!query.isEmpty()) {
            throw new MalformedException(
                    "this resource takes no query parameters, but received " + SafeText.quoted(query));
        }
    }

    /** The entity tag is a hash of the body, so it changes exactly when the body does. */
    Response data(Item.Members content) {
        Bytes body = encode(content);
        EntityTag tag = new EntityTag(body.sha256().slice(0, 16).hex());
        Response reply = Optional.ofNullable(context.getRequest().evaluatePreconditions(tag))
                .map(Response.ResponseBuilder::build)
                .orElseGet(() -> Replies.of(body, encoding.mediaType()));
        if (reply.getStatus() == 412) {
            throw new HttpError(412, "If-Match does not match the current ETag");
        }
        return uncached(Response.fromResponse(reply).tag(tag).header("Vary", "Accept, Authorization"));
    }

    /** RFC 8040 section 3.6.2. */
    Response output(YangModule module, JsonBuilder output) {
        if (output.item().map().isEmpty()) {
            return uncached(Response.noContent());
        }
        Bytes body =
                encode(new JsonBuilder().put(module.qualify("output"), output).item());
        return uncached(Response.fromResponse(Replies.of(body, encoding.mediaType())));
    }

    /** RFC 8040 section 5.5. */
    static Response uncached(Response.ResponseBuilder reply) {
        return reply.header("Cache-Control", "no-cache").build();
    }

    private Bytes encode(Item.Members content) {
        return encoding == YangEncoding.XML ? Xml.write(xml.of(content)) : Json.write(content);
    }
}
