package org.vouchsafe.masa.issuance;

import org.vouchsafe.crypto.internal.Values;

/** Everything that stands between a request and a voucher, with what to do when it fails. */
public enum Check {
    REQUEST(
            "the request is a well-formed voucher request",
            "Mend the registrar's encoding. `masa inspect` shows what it sent."),
    REGISTRAR_SIGNATURE(
            "the registrar's signature verifies",
            "The registrar has to sign with its certificate's key and carry that certificate, or present it in TLS."),
    REGISTRAR_ROLE(
            "the signer is a registrar (id-kp-cmcRA)",
            "Reissue the registrar's certificate with the extended key usage 1.3.6.1.5.5.7.3.28."),
    REGISTRAR_CHAIN(
            "the registrar's certificates form a valid path",
            "Renew or mend the certificate that is named. To judge an old request, give --at."),
    PLEDGE_REQUEST(
            "the pledge's request is well-formed",
            "The registrar has to enclose the pledge's signed request whole and unchanged."),
    PLEDGE_SIGNATURE(
            "the pledge's signature verifies",
            "The pledge has to sign with its IDevID key. If no request carries the IDevID, import it (`masa device import`) or give --idevid."),
    IDEVID_CHAIN(
            "the IDevID chains to a manufacturer's CA",
            "If the device is ours, trust its CA with --idevid-ca, or in a product's idevid-cas. For one that has run out, see ignore-idevid-expiry. To judge an old request, give --at."),
    IDEVID_ISSUER(
            "idevid-issuer fits the IDevID",
            "The registrar has to copy the whole value of the IDevID's authority key identifier extension."),
    SERIAL_NUMBER(
            "the serial numbers agree",
            "Both requests need the IDevID's serial number, exactly. If that is not its subject's serialNumber, set the product's serial-attribute."),
    DEVICE("the device is known", "Enclose the pledge's request, or list the device with `masa device import`."),
    AGENT_DATA(
            "the agent signed for this device",
            "agent-sign-cert has to start with the certificate that signed agent-signed-data, for this serial number."),
    AGENT_DOMAIN(
            "the agent is valid, and of the registrar's domain",
            "Give the agent a current certificate under a CA that the registrar's request carries."),
    PROXIMITY(
            "the pledge named this registrar",
            "The registrar has to sign with the key that it shows pledges in TLS. If it does, someone is between the two."),
    NONCE("the nonce is the pledge's", "The registrar has to copy the nonce from the pledge's request."),
    FRESHNESS("the request is not stale", "Set the registrar's clock, and make a new request."),
    RENEWAL("the earlier voucher may be renewed", "Order a new voucher with `masa voucher issue`."),
    NOT_BLOCKED("the device is not blocked", "If it was blocked in error: `masa device unblock`."),
    IDENTITY(
            "no other sold or blocked record could mean the device",
            "See `masa incident list`. Then `masa device join` if the two are one device, or `masa device distinguish` if they are not."),
    OWNERSHIP(
            "this domain may have the device",
            "Record the sale with `masa device transfer`, or the owner's new CA with `masa owner update`."),
    REVOCATION("no certificate is known to be revoked", "Replace the revoked certificate."),
    FORMAT(
            "the product allows the format asked for",
            "Ask for another format in Accept, or add it to the product's formats."),
    TERMS("the voucher's terms can be met", "Change the order, or the product's settings.");

    private final String title;
    private final String remedy;

    Check(String title, String remedy) {
        this.title = title;
        this.remedy = remedy;
    }

    /** What holds when the check passes. */
    public String title() {
        return title;
    }

    public String remedy() {
        return remedy;
    }

    @Override
    public String toString() {
        return Values.word(this);
    }
}
