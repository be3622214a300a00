package org.vouchsafe.registrar.onboarding;

import org.vouchsafe.registrar.manufacturer.Manufacturers;

/** All that a transport needs in order to serve pledges. */
public record OnboardingServices(
        Manufacturers manufacturers, VoucherRelay relay, Telemetry telemetry, Enrollment enrollment, DomainCa ca) {}
