namespace Qcds.Lab.Cli.Commands;

internal static class InstrumentCommands
{
    public static Command[] All() => [];
}
