using Qcds.Lab.Core.Configuration;

namespace Qcds.Lab.Service.Hosting;

/// <summary>How much of the lab a process takes for itself. Each role includes the ones before it.</summary>
public enum HostRole
{
    /// <summary>Runs no job and writes nothing to the store, so any number may work beside the store's owner.</summary>
    Reader,

    /// <summary>Owns the store, and runs the jobs that it is given.</summary>
    StoreOwner,

    /// <summary>Owns the instruments too.</summary>
    InstrumentOwner,

    /// <summary>Listens where [service] says, takes up the stored queue, and stays.</summary>
    Server,
}

/// <param name="ConfigFolder">What relative paths in the config start from.</param>
/// <param name="Seed">Fixes the seeds of the jobs that bring none.</param>
public sealed record HostOptions(HostRole Role, ConfigDocument Config, string ConfigFolder, string DataFolder, ulong? Seed = null)
{
    public static string DefaultDataFolder => Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "qcds");

    /// <summary>For an export on its way to a client. A reader leaves the store's folder alone, and /tmp may be memory.</summary>
    public string ScratchFolder => Role switch
    {
        > HostRole.Reader => DataFolder,
        _ when Environment.GetEnvironmentVariable("TMPDIR") is null && OperatingSystem.IsLinux() && Directory.Exists("/var/tmp") =>
            "/var/tmp",
        _ => Path.GetTempPath(),
    };

    /// <summary>Has the last word on the services, so that a test can put in its own clock, driver or log.</summary>
    public Action<IServiceCollection>? Override { get; init; }
}
