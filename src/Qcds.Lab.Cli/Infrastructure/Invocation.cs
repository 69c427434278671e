using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>One run of one command: its arguments, its output, and its way to the service.</summary>
internal sealed class Invocation : IAsyncDisposable
{
    private readonly ParseResult _parsed;
    private readonly CancellationTokenSource _stop;
    private LabHost? _host;
    private LabClient? _client;
    private Task? _following;

    public Invocation(ParseResult parsed, Terminal terminal, Output output)
    {
        (_parsed, Terminal, Output) = (parsed, terminal, output);
        Option[] hostOptions = [GlobalOptions.Config, GlobalOptions.Set, GlobalOptions.Data];
        if (Get(GlobalOptions.Server) is not null
            && hostOptions.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } clash)
        {
            throw new BadInputException(clash.Name, "it cannot go with --server, because a running service has its own config and store.");
        }

        _stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Interrupt, terminal.Terminate);
    }

    public Terminal Terminal { get; }

    public Output Output { get; }

    /// <summary>For any call that is not a job: set by either signal.</summary>
    public CancellationToken Stop => _stop.Token;

    /// <summary>The options by which a later command finds the same lab, each with a space before it, for hints.</summary>
    public string SameLabOptions => string.Concat(
        new[] { GlobalOptions.Server, GlobalOptions.Config, GlobalOptions.Data }.Where(option => Get(option) is not null)
            .Select(option => $" {option.Name} {Output.ShellWord(Get(option)!)}")
            .Concat((Get(GlobalOptions.Set) ?? []).Select(edit => $" --set {Output.ShellWord(edit)}")));

    public T Get<T>(Option<T> option) => _parsed.GetValue(option)!;

    public T Get<T>(Argument<T> argument) => _parsed.GetValue(argument)!;

    /// <summary>From --name, --priority and --seed.</summary>
    public V1.JobOptions JobOptions(string defaultName = "")
    {
        V1.JobOptions options = new()
        {
            Name = _parsed.GetResult(GlobalOptions.JobName) is null
                ? defaultName[..Math.Min(defaultName.Length, Limits.MaxNameLength)]
                : Get(GlobalOptions.JobName),
            Priority = Enum.Parse<V1.Priority>(Get(GlobalOptions.Priority), ignoreCase: true),
        };
        if (Get(GlobalOptions.Seed) is { } seed)
        {
            options.Seed = seed;
        }

        return options;
    }

    /// <summary>Reaches the service at --server, or starts one in this process with no more than the role that the command needs.</summary>
    public async Task<LabClient> ConnectAsync(HostRole role)
    {
        if (_client is null && Get(GlobalOptions.Server) is { } server)
        {
            _client = LabClient.ToServer(server);
        }
        else if (_client is null)
        {
            LabHost host = await StartHostAsync(role);
            _client = new LabClient(new Uri(host.GrpcUrl), host.OwnToken, trustedCertificatePath: null);
        }

        _following ??= role == HostRole.Reader ? CallFollower.FollowAsync(_client, Output, Stop) : null;
        return _client;
    }

    /// <summary>Like <see cref="ConnectAsync"/>, for a command about what is stored, to which a mistyped --data is an error.</summary>
    public Task<LabClient> ConnectToStoreAsync(HostRole role) =>
        Get(GlobalOptions.Data) is { Length: > 0 } data && (role == HostRole.Reader ? !Directory.Exists(data) : !Database.ExistsIn(data))
            ? throw new BadInputException("--data", $"there is no store at {Path.GetFullPath(data)}.")
            : ConnectAsync(role);

    /// <param name="edits">Applied after those of --set.</param>
    public async Task<LabHost> StartHostAsync(HostRole role, params string[] edits)
    {
        string? path = Get(GlobalOptions.Config);
        ConfigDocument config = ConfigDocument.Load(path, [.. Get(GlobalOptions.Set) ?? [], .. edits]);
        string configFolder = path is null ? Environment.CurrentDirectory : Path.GetDirectoryName(Path.GetFullPath(path))!;
        string data = Get(GlobalOptions.Data) ?? HostOptions.DefaultDataFolder;
        string dataFolder = data is "" ? throw new BadInputException("--data", "the path is empty.") : Path.GetFullPath(data);
        if (role == HostRole.Reader && Get(GlobalOptions.Data) is not null && !Database.ExistsIn(dataFolder))
        {
            Output.Warn([$"There is no store at {dataFolder}, so no stored job or calibration is used."]);
        }

        return _host = await LabHost.StartAsync(new HostOptions(role, config, configFolder, dataFolder, Get(GlobalOptions.Seed)));
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await (_following ?? Task.CompletedTask);
        _client?.Dispose();
        _stop.Dispose();
        await (_host?.DisposeAsync() ?? default);
    }
}
