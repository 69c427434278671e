using System.Security.Cryptography;
using System.Text;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Service.Hosting;

/// <summary>
/// The locks that make this process the one owner of its store and, on this machine, of its instruments.
/// A reader takes none.
/// </summary>
internal sealed class Ownership : IDisposable
{
    private readonly List<ProcessLock> _locks = [];

    private Ownership()
    {
    }

    public static bool StoreHasOwner(string dataFolder) => ProcessLock.IsHeld(StoreLockPath(dataFolder));

    /// <param name="instruments">What identifies each real instrument, such as its serial or address.</param>
    /// <exception cref="BusyException">Another process has one of them.</exception>
    public static Ownership Take(HostRole role, string dataFolder, IEnumerable<string> instruments)
    {
        Ownership ownership = new();
        try
        {
            if (role > HostRole.Reader)
            {
                Directory.CreateDirectory(dataFolder);
                ownership._locks.Add(ProcessLock.Acquire(StoreLockPath(dataFolder), $"The store at {dataFolder}"));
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

    private static string StoreLockPath(string dataFolder) => Path.Combine(dataFolder, "qcds.lock");

    /// <summary>In a folder that all users share, whatever their TMPDIR.</summary>
    private static string InstrumentLockPath(string instrument) => Path.Combine(
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData) : "/tmp",
        $"qcds-instrument-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(instrument.ToLowerInvariant())))[..16]}.lock");
}
