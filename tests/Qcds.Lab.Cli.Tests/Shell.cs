using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using Qcds.Lab.Cli.Infrastructure;

namespace Qcds.Lab.Cli.Tests;

internal sealed record Outcome(int Status, string Out, string Error)
{
    public JsonElement Json => JsonElement.Parse(Out);

    public double Number(string name) => Json.GetProperty(name).GetDouble();

    public string Text(string name) => Json.GetProperty(name).GetString()!;

    public double[] Numbers(string name) => Json.GetProperty(name).Deserialize<double[]>()!;

    /// <summary>It ended with exit status 2 and a message that has each of these, and no stack trace.</summary>
    public void IsRefusal(params string[] mentions)
    {
        Assert.True(Status == 2, $"Exit status {Status}: {Error}");
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Expect.Mentions(Error, mentions);
    }
}

/// <summary>Runs qcds commands in this process, on a store of their own unless they name a server or another store.</summary>
internal sealed class Shell : IDisposable
{
    public TemporaryFolder Folder { get; } = new();

    public string Store => Folder.PathOf("store");

    /// <summary>The answers to commands' questions. Null for no terminal.</summary>
    public TextReader? Typed { get; set; }

    /// <summary>Each file's name and digest.</summary>
    public static string[] Contents(string folder, SearchOption depth = SearchOption.AllDirectories) =>
    [
        .. Directory.GetFiles(folder, "*", depth).Order(StringComparer.Ordinal)
            .Select(file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
    ];

    /// <summary>Splits a command line, in which ~ is the scratch folder.</summary>
    public string[] Words(string command) =>
        Array.ConvertAll(command.Split(' '), word => word.Replace("~", Folder.Path, StringComparison.Ordinal));

    public Task<Outcome> RunAsync(params string[] arguments) => RunAsync(arguments, CancellationToken.None);

    /// <param name="interrupt">Stands for Ctrl-C.</param>
    public Task<Outcome> RunAsync(string[] arguments, CancellationToken interrupt) => RunAsync(arguments, new StringWriter(), interrupt);

    /// <summary>Presses Ctrl-C while the command writes a line that starts so to standard error, before it gets any further.</summary>
    public async Task<Outcome> InterruptAtAsync(string lineStart, string[] arguments)
    {
        using CancellationTokenSource interrupt = new();
        return await RunAsync(arguments, new Tripwire(lineStart, interrupt), interrupt.Token);
    }

    /// <summary>Runs a command with --json, and requires that it succeeds.</summary>
    public async Task<Outcome> JsonAsync(params string[] arguments)
    {
        Outcome outcome = await RunAsync([.. arguments, "--json"]);
        Assert.True(outcome.Status == 0, $"Exit status {outcome.Status}: {outcome.Error}");
        return outcome;
    }

    public void Dispose() => Folder.Dispose();

    private async Task<Outcome> RunAsync(string[] arguments, StringWriter error, CancellationToken interrupt)
    {
        StringWriter output = new();
        string[] store = arguments.Contains("--server") || arguments.Contains("--data") ? [] : ["--data", Store];
        int status = await Tool.RunAsync(
            [.. arguments, .. store], new Terminal(output, error, IsInteractive: false, interrupt, CancellationToken.None) { In = Typed })
            .WaitAsync(Expect.Patience, CancellationToken.None);
        return new Outcome(status, output.ToString(), error.ToString());
    }

    private sealed class Tripwire(string lineStart, CancellationTokenSource interrupt) : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value?.StartsWith(lineStart, StringComparison.Ordinal) == true)
            {
                interrupt.Cancel();
            }
        }
    }
}
