package org.vouchsafe.interfaces.internal;

import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The identities that an interface's type may be, and the groups of them that {@code when} statements refer to. */
public final class InterfaceTypes {
    public static final String ETHERNET = iana("ethernetCsmacd");

    private static final String ETHERNET_SUB_INTERFACE = Modules.EXTENSIONS + ":ethSubInterface";

    /** IANA's registry of interface types, as of 2023-01-26. */
    static final Set<String> ALL = derivedFrom("""
            a12MppSwitch aal2 aal5 actelisMetaLOOP adsl adsl2 adsl2plus aflane8023 aflane8025 aluELP aluEpon
            aluEponLogicalLink aluEponOnu aluEponPhysicalUni aluGponOnu aluGponPhysicalUni arap arcnet arcnetPlus
            async atm atmbond atmDxi atmFuni atmIma atmLogical atmRadio atmSubInterface atmVciEndPt atmVirtual
            aviciOpticalEther ax25 basicISDN bgppolicyaccounting bits bridge bsc cableDownstreamRfPort capwapDot11Bss
            capwapDot11Profile capwapWtpVirtualRadio cblVectaStar cctEmul ces channel ciscoISLvlan cnr coffee
            compositeLink cpri dcn ddnX25 digitalPowerline digitalWrapperOverheadChannel dlsw docsCableDownstream
            docsCableMaclayer docsCableMCmtsDownstream docsCableNdf docsCableNdr docsCableScte55d1FwdOob
            docsCableScte55d1RetOob docsCableScte55d2DsOob docsCableScte55d2UsOob docsCableUpstream
            docsCableUpstreamChannel docsCableUpstreamRfPort docsOfdmaUpstream docsOfdmDownstream ds0 ds0Bundle ds1
            ds1FDL ds3 dtm dvbAsiIn dvbAsiOut dvbRccDownstream dvbRccMacLayer dvbRccUpstream dvbRcsMacLayer dvbRcsTdma
            dvbTdm e1 econet eon eplrs escon ethernet3Mbit ethernetCsmacd fast fastdsl fastEther fastEtherFX fcipLink
            fddi fibreChannel frameRelay frameRelayInterconnect frameRelayMPI frameRelayService frDlciEndPt
            frf16MfrBundle frForward g703at2mb g703at64k g9981 g9982 g9983 gfast gfp ghn gigabitEthernet gpon gr303IDT
            gr303RDT gtp h323Gatekeeper h323Proxy hdh1822 hdlc hdsl2 hiperlan2 hippi hippiInterface homepna hostPad
            hssi hyperchannel iana-interface-type ibm370parChan idsl ieee1394 ieee19061nanocom ieee80211 ieee80212
            ieee802154 ieee80216WMAN ieee8021axDrni ieee8023adLag if-gsn ifPwType ifVfiType ilan imt infiniband
            interleave ip ipForward ipOverAtm ipOverCdlc ipOverClaw ipSwitch isdn isdns isdnu iso88022llc
            iso88023Csmacd iso88024TokenBus iso88025CRFPInt iso88025Dtr iso88025Fiber iso88025TokenRing iso88026Man
            isup l2vlan l3ipvlan l3ipxvlan lapb lapd lapf linegroup lmp localTalk macSecControlledIF
            macSecUncontrolledIF mediaMailOverIp mfSigLink microwaveCarrierTermination microwaveRadioLinkTerminal
            miox25 mocaVersion1 modem mpc mpegTransport mpls mplsTunnel msdsl mvl myrinet nfas nsip omni
            opticalChannel opticalChannelGroup opticalTransport other otnOdu otnOduc otnOtsi otnOtsig otnOtu otnOtuc
            p2pOverLan para pdnEtherLoop1 pdnEtherLoop2 pip plc pon155 pon622 pos ppp pppMultilinkBundle primaryISDN
            propAtm propBWAp2Mp propCnls propDocsWirelessDownstream propDocsWirelessMaclayer propDocsWirelessUpstream
            propMultiplexor propPointToPointSerial propVirtual propWirelessP2P proteon10Mbit proteon80Mbit ptm q2931
            qam qllc radioMAC radsl reachDSL regular1822 rfc1483 rfc877x25 roe rpr rs232 rsrb sdci sdlc sdsl shdsl sip
            sipSig sipTg sixToFour slip smdsDxi smdsIcip softwareLoopback sonet sonetOverheadChannel sonetPath sonetVT
            srp ss7SigLink stackToStack starLan tdlc teLink termPad tr008 transpHdlc tunnel ultra usb v11 v35 v36 v37
            vdsl vdsl2 virtualIpAddress virtualTg vmwareNicTeam vmwareVirtualNic voiceDID voiceEBS voiceEM voiceEMFGD
            voiceEncap voiceFGDEANA voiceFGDOS voiceFXO voiceFXS voiceOverAtm voiceOverCable voiceOverFrameRelay
            voiceOverIp wwanPP wwanPP2 x213 x25huntGroup x25mlp x25ple x86Laps xboxWireless
            """);

    static final Set<String> SUB_INTERFACES = derivedFrom("l2vlan atmSubInterface frameRelay");
    static final Set<String> ETHERNET_LIKE = derivedFrom("ethernetCsmacd ieee8023adLag ifPwType");
    static final Set<String> WITH_VLANS = derivedFrom("ethernetCsmacd ieee8023adLag l2vlan");
    static final Set<String> WITH_ENCAPSULATION =
            derivedFrom("ethernetCsmacd ieee8023adLag l2vlan pos atmSubInterface");
    static final Set<String> WITH_LOOPBACK = derivedFrom("ethernetCsmacd sonet atm otnOtu");

    private InterfaceTypes() {}

    public static String iana(String name) {
        return Modules.IANA_TYPES + ":" + name;
    }

    /** These IANA types, plus ethSubInterface if they include l2vlan, from which it is derived. */
    private static Set<String> derivedFrom(String names) {
        Set<String> types = new TreeSet<>();
        Pattern.compile("\\s+").splitAsStream(names.strip()).forEach(name -> types.add(iana(name)));
        if (types.contains(iana("l2vlan"))) {
            types.add(ETHERNET_SUB_INTERFACE);
        }
        return Collections.unmodifiableSet(types);
    }
}
