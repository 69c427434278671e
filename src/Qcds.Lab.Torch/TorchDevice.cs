using System.Runtime.InteropServices;
using Qcds.Lab.Core;
using TorchSharp;

namespace Qcds.Lab.Torch;

internal static class TorchDevice
{
    private const string DidNotLoad =
        "TorchSharp's native library did not load. On Linux it needs libstdc++ from GCC 13 or later (GLIBCXX_3.4.32), " +
        "which Debian 12 lacks.";

    /// <summary>Loads the native libraries, and explains it if they or the GPU are missing.</summary>
    /// <param name="field">The option that asked for TorchSharp.</param>
    public static torch.Device Open(bool cuda, string field)
    {
        // Left to find this out itself, TorchSharp copies 600 MB of libraries about and writes its trace to standard output.
        if (!cuda && OperatingSystem.IsLinux() && Loads("torch_cpu") && !Loads("LibTorchSharp"))
        {
            throw new BadInputException(field, DidNotLoad);
        }

        try
        {
            torch.InitializeDeviceType(DeviceType.CPU);
            return !cuda ? torch.CPU
                : torch.cuda.is_available() ? torch.CUDA
                : throw new BadInputException(
                    "device", "TorchSharp finds no CUDA device. It needs an NVIDIA GPU with its driver, and a build with -p:Torch=cuda.");
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException or NotSupportedException)
        {
            throw new BadInputException(field, DidNotLoad);
        }
    }

    private static bool Loads(string library) => NativeLibrary.TryLoad(library, typeof(torch).Assembly, searchPath: null, out _);
}
