using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Service.Hosting;
using Serilog.Core;
using Serilog.Events;

namespace Qcds.Lab.Service.Tests;

/// <summary>A real server on a loopback port with a store of its own. It fails the test if the server logs an error.</summary>
internal sealed class TestLab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _errors = new();
    private readonly Action<IServiceCollection>? _services;
    private LabHost? _host;
    private GrpcChannel? _channel;

    private TestLab(Action<IServiceCollection>? services) => _services = services;

    public TemporaryFolder Folder { get; } = new();

    public LabHost Host => _host!;

    public CallInvoker Channel => _channel!.Intercept(new DefaultDeadline());

    public V1.JobService.JobServiceClient Jobs => new(Channel);

    public V1.RunService.RunServiceClient Runs => new(Channel);

    public V1.RunCatalogService.RunCatalogServiceClient Catalog => new(Channel);

    public static Task<TestLab> StartAsync(params string[] edits) => StartAsync(null, edits);

    /// <param name="services">Replaces services, such as the driver or the clock.</param>
    /// <param name="edits">As for --set.</param>
    public static async Task<TestLab> StartAsync(Action<IServiceCollection>? services, params string[] edits)
    {
        TestLab lab = new(services);
        await lab.RestartAsync(edits);
        return lab;
    }

    /// <summary>Stops the server gracefully and starts another on the same store, with only these edits.</summary>
    public async Task RestartAsync(params string[] edits)
    {
        await StopAsync();
        ConfigDocument config = ConfigDocument.Load(null, ["service.listen=127.0.0.1:0", "service.log_level=warning", .. edits]);
        _host = await LabHost.StartAsync(new HostOptions(HostRole.Server, config, Folder.Path, Folder.PathOf("store"), Seed: 1)
        {
            Override = services =>
            {
                services.AddSingleton<ILogEventSink>(new Sink(_errors));
                _services?.Invoke(services);
            },
        });
        _channel = GrpcChannel.ForAddress(
            _host.GrpcUrl,
            new GrpcChannelOptions
            {
                HttpHandler = new SocketsHttpHandler { UseProxy = false },
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
            });
    }

    /// <summary>The job once it first satisfies <paramref name="reached"/>, or once it has stopped.</summary>
    public async Task<V1.Job> WaitAsync(string jobId, Func<V1.Job, bool>? reached = null)
    {
        using var call = Jobs.WatchJob(new V1.WatchJobRequest { JobId = jobId });
        V1.Job? last = null;
        await foreach (V1.Job job in call.ResponseStream.ReadAllAsync())
        {
            last = job;
            if (reached?.Invoke(job) == true)
            {
                break;
            }
        }

        return last!;
    }

    /// <summary>For a test that expects the server to log errors.</summary>
    public string[] TakeErrors()
    {
        string[] errors = [.. _errors];
        _errors.Clear();
        return errors;
    }

    public async Task StopAsync()
    {
        _channel?.Dispose();
        if (_host is not null)
        {
            await _host.DisposeAsync().AsTask().WaitAsync(Expect.Patience);
        }

        (_host, _channel) = (null, null);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Folder.Dispose();
        Assert.True(_errors.IsEmpty, string.Join('\n', _errors));
    }

    private sealed class Sink(ConcurrentQueue<string> errors) : ILogEventSink
    {
        public void Emit(LogEvent logEvent)
        {
            if (logEvent.Level >= LogEventLevel.Error)
            {
                errors.Enqueue($"{logEvent.MessageTemplate} {logEvent.Exception}");
            }
        }
    }
}
