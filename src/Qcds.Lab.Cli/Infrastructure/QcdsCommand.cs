namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>A command that does something, as opposed to one that only groups others.</summary>
/// <param name="example">A whole command line, which its help shows.</param>
/// <param name="run">Returns the exit status.</param>
internal sealed class QcdsCommand(
    string name, string description, string example, Func<Invocation, Task<int>> run) : Command(name, description)
{
    public string Example => example;

    public Task<int> RunAsync(Invocation invocation) => run(invocation);
}
