package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Reads what a PKCS#11 library says about its tokens, without a PIN. The JDK has no public API for this, so the class calls
 * the internal wrapper that SunPKCS11 uses, whose package must be exported. The initialized library is shared with that
 * provider.
 */
final class TokenInfo {
    static final String EXPORT = "jdk.crypto.cryptoki/sun.security.pkcs11.wrapper";

    private static final String WRAPPER = "sun.security.pkcs11.wrapper.";
    private static final long CKF_OS_LOCKING_OK = 2;
    private static final long CKF_LOGIN_REQUIRED = 4;
    private static final long CKF_PROTECTED_AUTHENTICATION_PATH = 0x100;

    private TokenInfo() {}

    /** The labels by slot ID. An error from the library itself is wrapped in an {@link InvocationTargetException}. */
    static Map<Long, String> labels(String library) throws ReflectiveOperationException {
        Class<?> type = Class.forName(WRAPPER + "PKCS11");
        Object module = initialized(type, library);
        Method tokenInfo = type.getMethod("C_GetTokenInfo", long.class);
        Map<Long, String> labels = new LinkedHashMap<>();
        for (long slot : (long[]) type.getMethod("C_GetSlotList", boolean.class).invoke(module, true)) {
            labelIn(slot, module, tokenInfo).ifPresent(label -> labels.put(slot, label));
        }
        return labels;
    }

    /** Whether the token in this slot, or else in the first, is known to reject an empty PIN. One with a PIN pad is not. */
    static boolean needsPin(String library, Optional<Long> slot) {
        try {
            Class<?> type = Class.forName(WRAPPER + "PKCS11");
            Object module = initialized(type, library);
            long[] slots =
                    (long[]) type.getMethod("C_GetSlotList", boolean.class).invoke(module, false);
            if (slots.length == 0) {
                return false;
            }
            Object info = type.getMethod("C_GetTokenInfo", long.class).invoke(module, slot.orElse(slots[0]));
            long flags = info.getClass().getField("flags").getLong(info);
            return (flags & (CKF_LOGIN_REQUIRED | CKF_PROTECTED_AUTHENTICATION_PATH)) == CKF_LOGIN_REQUIRED
                    && info.getClass().getField("ulMinPinLen").getLong(info) > 0;
        } catch (ReflectiveOperationException unknown) {
            // The login then reports what is wrong.
            return false;
        }
    }

    /** Empty for a token that is not working, so that it does not prevent finding the others. */
    private static Optional<String> labelIn(long slot, Object module, Method tokenInfo)
            throws ReflectiveOperationException {
        try {
            Object info = tokenInfo.invoke(module, slot);
            return Optional.of(text((char[]) info.getClass().getField("label").get(info)));
        } catch (InvocationTargetException unreadable) {
            return Optional.empty();
        }
    }

    /**
     * Initializes the library as SunPKCS11 does: multi-threaded if the library supports that, and otherwise
     * single-threaded.
     */
    private static Object initialized(Class<?> type, String library) throws ReflectiveOperationException {
        Class<?> argumentsType = Class.forName(WRAPPER + "CK_C_INITIALIZE_ARGS");
        Object arguments = argumentsType.getConstructor().newInstance();
        argumentsType.getField("flags").setLong(arguments, CKF_OS_LOCKING_OK);
        Method instance = type.getMethod("getInstance", String.class, String.class, argumentsType, boolean.class);
        try {
            return instance.invoke(null, library, "C_GetFunctionList", arguments, false);
        } catch (InvocationTargetException singleThreaded) {
            return instance.invoke(null, library, "C_GetFunctionList", null, false);
        }
    }

    /**
     * A label is 32 bytes of UTF-8, padded with spaces or, by some libraries, with NULs. The wrapper returns one char
     * per byte.
     */
    private static String text(char[] label) {
        return new String(new String(label).getBytes(ISO_8859_1), UTF_8).replaceFirst("[ \\x00]+$", "");
    }
}
