package org.vouchsafe.sztp;

import static java.util.Objects.requireNonNull;

import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/** What a device is told: where to go next, or how to set itself up (RFC 8572 section 6). */
public sealed interface ConveyedInformation permits RedirectInformation, OnboardingInformation {
    String MODULE = "ietf-sztp-conveyed-info";

    static ConveyedInformation read(Item.Members document) {
        try {
            return document.get(RedirectInformation.ROOT).isPresent()
                    ? NodeReader.readRoot(document, RedirectInformation.ROOT, RedirectInformation::read)
                    : NodeReader.readRoot(document, OnboardingInformation.ROOT, OnboardingInformation::read);
        } catch (UnknownNodeException e) {
            throw new MalformedException(requireNonNull(e.getMessage()), e);
        }
    }

    Item.Members document();
}
