using System.Diagnostics;
using System.Text.Json;
using Qcds.Lab.Cli.Infrastructure;

namespace Qcds.Lab.Cli.Tests;

/// <summary>qcds serve as a process of its own, on a free loopback port. Disposing it kills it.</summary>
internal sealed class ServerProcess : IDisposable
{
    private ServerProcess(Process process, string url) => (Process, Url, Client) = (process, url, new LabClient(new Uri(url), null, null));

    public Process Process { get; }

    public string Url { get; }

    public LabClient Client { get; }

    public static Process StartTool(IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start =
            new("dotnet", [typeof(Tool).Assembly.Location, .. arguments]) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        Process process = Process.Start(start)!;
        process.BeginErrorReadLine();
        return process;
    }

    public static async Task<ServerProcess> StartAsync(string store, params string[] edits)
    {
        Process process = StartTool(
            ["serve", "--listen", "127.0.0.1:0", "--data", store, "--json", .. edits.SelectMany(edit => new[] { "--set", edit })]);
        string? line = await process.StandardOutput.ReadLineAsync().WaitAsync(Expect.Patience);
        Assert.True(JsonElement.Parse(line!).TryGetProperty("url", out JsonElement url), line);
        ReleasedJson.Holds("serve", JsonElement.Parse(line!));
        return new ServerProcess(process, url.GetString()!);
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
        Client.Dispose();
    }
}
