using System.Security.Cryptography;
using System.Text;
using Qcds.Lab.Core;
using Qcds.Lab.Runs;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Service.Hosting;

/// <summary>The locks that make this process the one owner of its store and, on this machine, of its instruments.</summary>
internal sealed class Ownership : IDisposable
{
    private readonly List<ProcessLock> _locks = [];

    private Ownership()
    {
    }

    /// <summary>A reader has it only if nobody else did, and lets go as soon as it has opened the store.</summary>
    public bool HasStore => _locks.Count > 0;

    /// <param name="instruments">What identifies each real instrument, such as its serial or address.</param>
    /// <exception cref="BusyException">Another process has one of them.</exception>
    public static Ownership Take(HostRole role, string dataFolder, IEnumerable<string> instruments)
    {
        Ownership ownership = new();
        try
        {
            string storeLock = Path.Combine(Directory.CreateDirectory(dataFolder).FullName, "qcds.lock");
            ProcessLock? held = role == HostRole.Reader
                ? ProcessLock.TryAcquire(storeLock)
                : ProcessLock.Acquire(storeLock, $"The store at {dataFolder}");
            if (held is not null)
            {
                ownership._locks.Add(held);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException("--data", $"{dataFolder} cannot hold the store. {error.Message}");
        }

        try
        {
            foreach (string instrument in role >= HostRole.InstrumentOwner ? instruments.Distinct(StringComparer.OrdinalIgnoreCase) : [])
            {
                ownership._locks.Add(ProcessLock.Acquire(InstrumentLockPath(instrument), $"The instrument {instrument}"));
            }

            return ownership;
        }
        catch
        {
            ownership.Dispose();
            throw;
        }
    }

    public void Announce(string serverUrl) => _locks.ForEach(held => held.Announce(serverUrl));

    public void Dispose()
    {
        _locks.ForEach(held => held.Dispose());
        _locks.Clear();
    }

    /// <summary>In a folder that all users share, whatever their TMPDIR.</summary>
    private static string InstrumentLockPath(string instrument) => Path.Combine(
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData) : "/tmp",
        $"qcds-instrument-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(instrument.ToLowerInvariant())))[..16]}.lock");
}
