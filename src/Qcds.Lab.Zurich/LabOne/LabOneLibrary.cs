using System.Runtime.InteropServices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>Finds a client library in the user's LabOne installation. We may not ship either of them.</summary>
internal static class LabOneLibrary
{
    private static string CFileName =>
        OperatingSystem.IsWindows() ? "ziAPI-win64.dll"
        : OperatingSystem.IsMacOS() ? "libziAPI-darwin.dylib"
        : RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "libziAPI-linuxARM64.so"
        : "libziAPI-linux64.so";

    /// <summary>A full path, or a bare name for the system's loader to look up.</summary>
    public static string Locate(LabOneSettings settings)
    {
        string place = settings.Library.Length == 0 && OperatingSystem.IsWindows()
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles), "Zurich Instruments", "LabOne")
            : settings.Library;
        string installed = PathInInstallation(settings.Binding);
        string name = Path.GetFileName(installed);
        if (!Directory.Exists(place))
        {
            return place.Length == 0 ? name
                : File.Exists(place) ? Path.GetFullPath(place)
                : throw Unusable(settings, place, "there is no such file");
        }

        return Path.GetFullPath(Path.Combine(place, File.Exists(Path.Combine(place, name)) ? name : installed));
    }

    public static InstrumentException Unusable(LabOneSettings settings, string path, string reason, Exception? cause = null) => new(
        $"The LabOne {(settings.Binding == LabOneBinding.C ? "C" : ".NET")} API could not be loaded from {Require.Printable(path)}: " +
        $"{reason}. " +
        "Install LabOne 25.10 or later from Zurich Instruments, in the same release as the data server, and set zurich.labone.library " +
        $"to its folder or to the file {PathInInstallation(settings.Binding)} in it." +
        (settings.Binding == LabOneBinding.DotNet
            ? " The .NET API runs on Windows only; zurich.labone.binding = \"c\" also runs on Linux."
            : ""),
        cause);

    private static string PathInInstallation(LabOneBinding binding) =>
        binding == LabOneBinding.C ? Path.Combine("API", "C", "lib", CFileName) : Path.Combine("API", "DotNET", "ziDotNET-win64.dll");
}
