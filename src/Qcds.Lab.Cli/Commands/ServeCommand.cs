using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

internal static class ServeCommand
{
    private static readonly Option<string?> Listen =
        new("--listen")
        {
            Description = "The gRPC address; port 0 takes a free one. Default: service.listen, or 127.0.0.1:50551.",
            HelpName = "IP:PORT",
        };

    public static Command Create() => new QcdsCommand(
        "serve",
        "Own the store and the instruments, and serve scripts and other commands until stopped.",
        "qcds serve --listen 127.0.0.1:50551",
        RunAsync)
    { Listen };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Get(GlobalOptions.Server) is not null)
        {
            throw new BadInputException(GlobalOptions.Server.Name, "serve is the server. Give its address with --listen.");
        }

        LabHost host = await invocation.StartHostAsync(
            HostRole.Server, invocation.Get(Listen) is { } listen ? [$"{ServiceSettings.ListenKey}={listen}"] : []);
        invocation.Output.Result(
            new JsonObject { ["url"] = host.GrpcUrl, ["web_url"] = host.WebUrl, ["process_id"] = Environment.ProcessId },
            Output.Table(["gRPC", host.GrpcUrl], ["Web", host.WebUrl!]));
        await host.WaitForStopRequestAsync(invocation.Stop);
        invocation.Output.Note("Stopping: the outputs go off, and the queue is kept.");
        return ExitStatus.Success;
    }
}
