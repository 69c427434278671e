using System.Net.Sockets;
using System.Reflection;
using Microsoft.AspNetCore.Hosting;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Calibration;
using Qcds.Lab.Service.Comparison;
using Qcds.Lab.Service.Endpoints;
using Qcds.Lab.Service.Instruments;
using Qcds.Lab.Service.Operation;
using Qcds.Lab.Service.Reproduction;
using Qcds.Lab.Service.Training;
using Qcds.Lab.Service.Web;

namespace Qcds.Lab.Service.Hosting;

/// <summary>The running service: where the config, the store, the driver and the endpoints are put together.</summary>
public sealed class LabHost : IAsyncDisposable
{
    /// <summary>How long open calls get to finish at shutdown. The instruments are safe before it starts.</summary>
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;
    private readonly Ownership _ownership;
    private readonly Listeners _listeners;

    private LabHost(WebApplication app, Ownership ownership, Listeners listeners) =>
        (_app, _ownership, _listeners) = (app, ownership, listeners);

    public static string SoftwareVersion { get; } =
        typeof(LabHost).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public string GrpcUrl => _listeners.GrpcUrl;

    /// <summary>Only a server has one.</summary>
    public string? WebUrl => _listeners.WebUrl;

    /// <summary>For the command that this host serves, where the config asks for tokens.</summary>
    public string? OwnToken => Services.GetRequiredService<TokenGate>().OwnToken;

    public IServiceProvider Services => _app.Services;

    /// <summary>Checks the whole config before it touches the store, and never talks to an instrument.</summary>
    public static async Task<LabHost> StartAsync(HostOptions options)
    {
        bool isServer = options.Role == HostRole.Server;
        IFeature[] features =
        [
            new RunsFeature(),
            new InstrumentsFeature(),
            new CalibrationFeature(),
            new FitFeature(),
            new TrainingFeature(),
            new TuningFeature(),
            new ComparisonFeature(),
            new ReproductionFeature(),
            new WebFeature(),
            new OperationFeature(),
        ];
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        ServiceSettings settings = ServiceSettings.Read(options.Config, options.ConfigFolder);
        DriverChoice driver = DriverChoice.Read(options);
        Array.ForEach(features, feature => feature.Register(builder.Services, options));
        LabIdentity identity = ReadIdentity(options.Config, driver);

        Listeners listeners = new(settings, isServer);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(listeners.Configure);
        builder.Services
            .AddSingleton(options)
            .AddSingleton(settings)
            .AddSingleton(identity)
            .AddSingleton(driver)
            .AddSingleton(driver.Create)
            .AddSingleton(TokenGate.Create(settings, isServer))
            .AddSingleton(TimeProvider.System)
            .AddSingleton(_ => options.Role == HostRole.Reader
                ? Database.ForReading(
                    options.DataFolder, Schema.Current, Ownership.StoreHasOwner(options.DataFolder), JobStore.HasRunningJob)
                : new Database(options.DataFolder, Schema.Current, settings.StoreMegabytes))
            .AddGrpc(grpc =>
            {
                (grpc.MaxReceiveMessageSize, grpc.MaxSendMessageSize) = (ServiceSettings.MaxMessageBytes, ServiceSettings.MaxMessageBytes);
                grpc.Interceptors.Add<ErrorInterceptor>();
            });
        options.Override?.Invoke(builder.Services);

        Ownership ownership = Ownership.Take(options.Role, options.DataFolder, driver.Instruments);
        LabHost? host = null;
        try
        {
            host = new LabHost(builder.Build(), ownership, listeners);
            await host.OpenAsync(options.Role, features);
            return host;
        }
        catch
        {
            await (host?._app.DisposeAsync() ?? default);
            ownership.Dispose();
            throw;
        }
    }

    /// <summary>Completes on Ctrl-C, SIGTERM, or the service manager's request to stop.</summary>
    public Task WaitForStopRequestAsync(CancellationToken cancellation)
    {
        TaskCompletionSource stopping = new(TaskCreationOptions.RunContinuationsAsynchronously);
        _app.Lifetime.ApplicationStopping.Register(() => stopping.TrySetResult());
        cancellation.Register(() => stopping.TrySetResult());
        return stopping.Task;
    }

    /// <summary>The instruments are made safe first, while watchers can still learn that their jobs were interrupted.</summary>
    public async ValueTask DisposeAsync()
    {
        using (_ownership)
        await using (_app)
        {
            await Services.GetRequiredService<JobQueue>().StopAsync();
            using CancellationTokenSource drained = new(DrainTime);
            await _app.StopAsync(drained.Token);
        }
    }

    private static LabIdentity ReadIdentity(ConfigDocument config, DriverChoice driver)
    {
        string device = JobOptions.CheckedText(config.Text("lab.device", driver.Name), config.FieldName("lab.device"));
        config.RejectUnknownKeys();
        return new LabIdentity(device, driver.Name, driver.IsSimulated, SoftwareVersion, LabIdentity.ConfigJsonOf(config.Resolved));
    }

    private async Task OpenAsync(HostRole role, IFeature[] features)
    {
        JobStore jobs = Services.GetRequiredService<JobStore>();
        if (Services.GetRequiredService<Database>().MayRecover)
        {
            jobs.MarkInterrupted();
            Array.ForEach(features, feature => feature.Recover(Services));
        }

        // Before the ports open, so that no client sees a job as interrupted that is about to go on.
        JobQueue queue = Services.GetRequiredService<JobQueue>();
        if (role == HostRole.Server)
        {
            queue.AdoptStoredJobs();
        }

        _app.UseRouting();
        _app.UseMiddleware<AccessMiddleware>();
        Array.ForEach(features, feature => feature.Map(_app));
        try
        {
            await _app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new BusyException($"The service cannot listen. {error.Message} Choose another address with --listen.");
        }

        _ownership.Announce(GrpcUrl);
        queue.Start();
    }
}
