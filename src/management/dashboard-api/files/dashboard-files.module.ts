import { Module } from '@nestjs/common';
import { DashboardFilesController } from './dashboard-files.controller.js';
import { DashboardFilesService } from './dashboard-files.service.js';

@Module({ controllers: [DashboardFilesController], providers: [DashboardFilesService] })
export class DashboardFilesModule {}
