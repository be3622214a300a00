package org.vouchsafe.voucher;

/** The two YANG structures: voucher and voucher request. Only the top-level key distinguishes them. */
public enum Structure {
    VOUCHER("ietf-voucher:voucher", 2451),
    REQUEST("ietf-voucher-request:voucher", 2501);

    private final String rootName;
    private final long rootSid;

    Structure(String rootName, long rootSid) {
        this.rootName = rootName;
        this.rootSid = rootSid;
    }

    public String rootName() {
        return rootName;
    }

    public long rootSid() {
        return rootSid;
    }
}
