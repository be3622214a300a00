package org.vouchsafe.ovgs;

import com.google.protobuf.Descriptors;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.grpc.MethodDescriptor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.access.Caller;
import ovgs.v1.OvgsProto;

/**
 * One of the service's methods. gRPC is given bytes, so that a request is parsed on a worker, and a bad one is the
 * client's fault.
 *
 * @param places how many of its org's concurrency slots a call takes
 */
record Rpc(String name, int places, Opener opener) {
    static final Descriptors.ServiceDescriptor SERVICE =
            OvgsProto.getDescriptor().getServices().get(0);

    /** For a call whose response may take megabytes. */
    static final int LARGE = 12;

    private static final MethodDescriptor.Marshaller<byte[]> AS_THEY_ARE = new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] message) {
            return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream message) {
            try {
                return message.readAllBytes();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    };

    /** Reads a request. */
    interface Opener {
        Reply open(byte[] request) throws InvalidProtocolBufferException;
    }

    /** What is still to be answered. */
    interface Reply {
        Part next(Caller caller);
    }

    /** Some messages, and unless they are the last, the way to the rest. */
    record Part(List<? extends MessageLite> messages, Optional<Reply> rest) {}

    /** The method that takes this type of request, and gives one message. */
    static <Q extends Message> Rpc unary(Q type, int places, BiFunction<Caller, Q, MessageLite> handler) {
        return streaming(
                type, places, request -> caller -> new Part(List.of(handler.apply(caller, request)), Optional.empty()));
    }

    static <Q extends Message> Rpc streaming(Q type, int places, Function<Q, Reply> handler) {
        @SuppressWarnings("unchecked") // A generated message's parser gives that very class.
        Parser<Q> parser = (Parser<Q>) type.getParserForType();
        return new Rpc(
                type.getDescriptorForType().getName().replaceFirst("Request$", ""),
                places,
                request -> handler.apply(parser.parseFrom(request)));
    }

    static MethodDescriptor<byte[], byte[]> descriptorOf(String name) {
        return MethodDescriptor.newBuilder(AS_THEY_ARE, AS_THEY_ARE)
                .setFullMethodName(MethodDescriptor.generateFullMethodName(SERVICE.getFullName(), name))
                .setType(
                        SERVICE.findMethodByName(name).isServerStreaming()
                                ? MethodDescriptor.MethodType.SERVER_STREAMING
                                : MethodDescriptor.MethodType.UNARY)
                .build();
    }

    Reply open(byte[] request) {
        try {
            return opener.open(request);
        } catch (InvalidProtocolBufferException e) {
            throw new MalformedException("the request is not a " + name + "Request", e);
        }
    }
}
