namespace Qcds.Lab.Cli.Commands;

internal static class FigureCommands
{
    public static Command[] All() => [];
}
