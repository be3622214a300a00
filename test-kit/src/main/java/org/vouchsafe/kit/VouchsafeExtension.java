package org.vouchsafe.kit;

import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives test methods a {@link Testbed} as a parameter. One is started for each test class, when first asked for, and
 * stopped after the class's last test.
 */
public final class VouchsafeExtension implements ParameterResolver {
    private static final ExtensionContext.Namespace NAMESPACE =
            ExtensionContext.Namespace.create(VouchsafeExtension.class);

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == Testbed.class;
    }

    @Override
    public Testbed resolveParameter(ParameterContext parameter, ExtensionContext context) {
        ExtensionContext ofClass = context;
        while (ofClass.getTestMethod().isPresent()) {
            ofClass = ofClass.getParent().orElseThrow();
        }
        return ofClass.getStore(NAMESPACE)
                .getOrComputeIfAbsent(Running.class, key -> new Running(Testbed.start()), Running.class)
                .testbed();
    }

    /** JUnit closes the one interface before version 5.13, and the other since. */
    @SuppressWarnings("deprecation")
    private record Running(Testbed testbed) implements AutoCloseable, ExtensionContext.Store.CloseableResource {
        @Override
        public void close() {
            testbed.close();
        }
    }
}
