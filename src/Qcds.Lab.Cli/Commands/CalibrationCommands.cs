namespace Qcds.Lab.Cli.Commands;

internal static class CalibrationCommands
{
    public static Command[] All() => [];
}
