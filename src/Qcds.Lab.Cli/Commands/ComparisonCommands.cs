namespace Qcds.Lab.Cli.Commands;

internal static class ComparisonCommands
{
    public static Command[] All() => [];
}
