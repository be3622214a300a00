package org.vouchsafe.server.http;

import jakarta.ws.rs.ext.WriterInterceptor;
import jakarta.ws.rs.ext.WriterInterceptorContext;
import java.io.IOException;
import org.glassfish.jersey.server.spi.ContainerResponseWriter;

/** When a streamed reply fails midway, Jersey ends it as if it were whole. This tells its transport instead. */
final class BrokenReplies implements WriterInterceptor {
    /** The request property that holds the transport. */
    static final String TRANSPORT = BrokenReplies.class.getName();

    /** Either way that a reply can travel. */
    interface Transport extends ContainerResponseWriter {
        boolean hasBegun();
    }

    @Override
    public void aroundWriteTo(WriterInterceptorContext context) throws IOException {
        try {
            context.proceed();
        } catch (IOException | RuntimeException e) {
            if (context.getProperty(TRANSPORT) instanceof Transport transport && transport.hasBegun()) {
                transport.failure(e);
            }
            throw e;
        }
    }
}
