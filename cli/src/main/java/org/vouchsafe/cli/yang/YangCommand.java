package org.vouchsafe.cli.yang;

import picocli.CommandLine.Command;

@Command(
        description = "Compare and check YANG modules, and list the modules that a server supports.",
        subcommands = {CompareCommand.class, CheckModuleCommand.class, LibraryCommand.class})
public final class YangCommand {}
