name: cgltrace snapshot
description: >-
  Runs a project's OpenGL programs on simulated Macs, compares their calls and frames with the accepted snapshots,
  diagnoses them, and attaches the report. For Ubuntu runners. It has not been run on GitHub.

inputs:
  list:
    description: The RON file that lists the programs
    required: true
  build:
    description: Commands that build the programs. pkg-config then finds `cgl`
    default: ""
  shard:
    description: The part of the list to run, as I/N
    default: 1/1
  artifact:
    description: The name of the attached report. Give each shard its own
    default: cgltrace-report

runs:
  using: composite
  steps:
    - name: Install cgltrace
      shell: bash
      working-directory: ${{ github.action_path }}/../../..
      run: |
        toolchain=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
        rustup toolchain install "$toolchain" --profile minimal
        RUSTUP_TOOLCHAIN=$toolchain cargo xtask dist
        sudo apt-get update
        sudo apt-get install -y ./target/dist/*.deb
    - name: Build the programs
      if: ${{ inputs.build != '' }}
      shell: bash
      env:
        BUILD: ${{ inputs.build }}
      run: bash -eo pipefail -c "$BUILD"
    - name: Compare and diagnose
      shell: bash
      env:
        LIST: ${{ inputs.list }}
        SHARD: ${{ inputs.shard }}
        REPORT: ${{ runner.temp }}/cgltrace-report
      run: '"$GITHUB_ACTION_PATH/review"'
    - name: Attach the report
      if: ${{ !cancelled() }}
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}
        path: ${{ runner.temp }}/cgltrace-report
